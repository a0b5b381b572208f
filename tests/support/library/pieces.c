#include "support/library/pieces.h"

#include <stdio.h>

#include "base/file.h"
#include "format/drawing/part_write.h"
#include "geometry/region.h"
#include "geometry/simplify.h"
#include "geometry/track.h"
#include "sim/samples.h"
#include "support/dye_cases.h"
#include "support/job_timing.h"
#include "support/scratch.h"

#define VERTEX_STEP_MM 0.3
#define LENS_BLUR_MM 0.1
#define NOISE_MM 0.014

Part plain_part(const char *name, Points outer)
{
    Part part = {.shape.outer = outer};
    string_copy(part.name, sizeof part.name, name);
    patch_orient(&part.shape);
    return part;
}

void add_bare_side(Part *part, Vec2 from, Vec2 to)
{
    ARRAY_PUSH(&part->bare, points_copy(&(Points){(Vec2[]){from, to}, 2, 2}));
}

static void add_bare_share(Part *part, const Points *ring, double from, double share)
{
    Track track = track_of_ring(ring);
    Points line = {0};
    track_section(&track, from * track.length_mm, share * track.length_mm, &line);
    ARRAY_PUSH(&part->bare, line);
    track_free(&track);
}

static void punch(Part *part, Points hole)
{
    ARRAY_PUSH(&part->shape.holes, hole);
    patch_orient(&part->shape);
}

static Part strap(const char *name, double length_mm, int holes)
{
    Part part = plain_part(name, sample_rectangle(length_mm, 20, 4));
    for (int i = 0; i < holes; i++)
        punch(&part, sample_placed(sample_disc(5), vec2(length_mm / 2 - 30 - 20 * i, 0), 0));
    add_bare_side(&part, vec2(-length_mm / 2, -6), vec2(-length_mm / 2, 6));
    return part;
}

static Part pocket(int width_mm)
{
    char name[32];
    snprintf(name, sizeof name, "pocket-%d", width_mm);
    double x = width_mm / 2.0;
    Part part = plain_part(name, sample_rectangle(width_mm, 54, 0));
    nick_patch(&part.shape, vec2(8, 30), 13);
    ARRAY_PUSH(&part.bare,
               points_copy(&(Points){(Vec2[]){{-x, 27}, {-x, -27}, {x, -27}, {x, 27}}, 4, 4}));
    return part;
}

static void add_family(Parts *parts)
{
    Vec2 flap[] = {{-45, -25}, {45, -25}, {45, 5}, {12, 35}, {-45, 5}};
    Vec2 point[] = {{-30, -10}, {45, -10}, {-20, 20}};
    ARRAY_PUSH(parts, strap("strap", 260, 3));
    ARRAY_PUSH(parts, strap("strap-262", 262, 3));
    ARRAY_PUSH(parts, strap("strap-4", 260, 4));
    ARRAY_PUSH(parts, plain_part("flap", points_copy(&(Points){flap, 5, 5})));
    add_bare_side(&ARRAY_LAST(parts), flap[0], flap[1]);
    ARRAY_PUSH(parts, plain_part("gusset", sample_free_form(120, 70, 1)));
    punch(&ARRAY_LAST(parts), sample_free_form(30, 18, 2));
    add_bare_share(&ARRAY_LAST(parts), &ARRAY_LAST(parts).shape.outer, 0.85, 0.35);
    ARRAY_PUSH(parts, plain_part("fob", sample_disc(44)));
    punch(&ARRAY_LAST(parts), sample_placed(sample_disc(6), vec2(0, 12), 0));
    add_bare_share(&ARRAY_LAST(parts), &ARRAY_LAST(parts).shape.holes.items[0], 0, 1);
    ARRAY_PUSH(parts, plain_part("fob-plain", sample_disc(44)));
    for (int width_mm = 88; width_mm <= 92; width_mm += 2)
        ARRAY_PUSH(parts, pocket(width_mm));
    ARRAY_PUSH(parts, plain_part("point", points_copy(&(Points){point, 3, 3})));
    ARRAY_PUSH(parts, plain_part("loop", sample_rectangle(60, 16, 0)));
    add_bare_side(&ARRAY_LAST(parts), vec2(30, -8), vec2(30, 8));
    ARRAY_PUSH(parts, plain_part("square", sample_rectangle(40, 40, 0)));
    add_bare_side(&ARRAY_LAST(parts), vec2(20, -20), vec2(20, 20));
    ARRAY_PUSH(parts, plain_part("coaster", sample_disc(80)));
    add_bare_share(&ARRAY_LAST(parts), &ARRAY_LAST(parts).shape.outer, 0.1, 0.25);
}

Parts workshop_parts(size_t count)
{
    Parts parts = {0};
    Random random = {7};
    add_family(&parts);
    while (parts.count < count) {
        char name[32];
        snprintf(name, sizeof name, "other-%zu", parts.count);
        double width_mm = random_between(&random, 30, 130);
        Points fine =
            sample_free_form(width_mm, random_between(&random, 30, 130), (unsigned)parts.count);
        Points outer = {0};
        simplify_ring(&fine, 0.01, &outer);
        ARRAY_PUSH(&parts, plain_part(name, outer));
        ARRAY_FREE(&fine);
    }
    return parts;
}

KnownParts know_parts(const Parts *parts)
{
    KnownParts known = {0};
    for (size_t i = 0; i < parts->count; i++)
        ARRAY_PUSH(&known, known_part(&parts->items[i]));
    return known;
}

Settings *write_library(const char *folder_name, const Parts *parts)
{
    Settings *settings = NEW(Settings, 1);
    settings_defaults(settings);
    string_copy(settings->library.folder, sizeof settings->library.folder,
                scratch_path(folder_name));
    Error error;
    insist_on(directory_create(settings->library.folder, 0777, &error), &error);
    Text dxf = {0}, name = {0};
    for (size_t i = 0; i < parts->count; i++) {
        part_write_dxf(&parts->items[i], &dxf);
        text_clear(&name);
        text_printf(&name, "%s/%s.dxf", folder_name, parts->items[i].name);
        scratch_write(name.data, dxf.data, dxf.size);
    }
    text_free(&dxf);
    text_free(&name);
    return settings;
}

Laying random_laying(const Part *part, Random *random)
{
    Vec2 size_mm = part_size_mm(part);
    Laying laying = {.at = {200, 150}, .turn_rad = random_between(random, 0, 2 * M_PI)};
    laying.face_down = random_below(random, 2);
    laying.shrink.x = random_between(random, 0, 0.003);
    laying.shrink.y = random_between(random, 0, 0.003);
    /* The edges stretch by 0.3% at most, or by 0.1% on what is no strap. */
    double strain = size_mm.x > 3 * size_mm.y ? 0.003 : 0.001;
    laying.bend_per_mm = random_between(random, -strain, strain) / (size_mm.y / 2);
    return laying;
}

/* A true bend about a centre, which the product only approximates. */
static Vec2 lay_point(const Laying *laying, Vec2 point)
{
    Vec2 at = {point.x * (1 - laying->shrink.x), point.y * (1 - laying->shrink.y)};
    if (laying->bend_per_mm != 0) {
        double radius_mm = 1 / laying->bend_per_mm, angle_rad = at.x / radius_mm;
        at = vec2((radius_mm - at.y) * sin(angle_rad),
                  radius_mm - (radius_mm - at.y) * cos(angle_rad));
    }
    at.y = laying->face_down ? -at.y : at.y;
    return vec2_add(laying->at, vec2_rotate(at, laying->turn_rad));
}

static Points lay_line(const Points *line, bool closed, const Laying *laying)
{
    Points laid = {0};
    for (size_t i = 0; i < line->count; i++) {
        Vec2 from = line->items[i];
        Vec2 to = closed || i + 1 < line->count ? line->items[(i + 1) % line->count] : from;
        int steps = 1 + (int)(vec2_distance(from, to) / 2);
        for (int step = 0; step < steps; step++)
            ARRAY_PUSH(&laid, lay_point(laying, vec2_mix(from, to, (double)step / steps)));
    }
    return laid;
}

Part lay_part(const Part *part, const Laying *laying)
{
    Part laid = plain_part(part->name, lay_line(&part->shape.outer, true, laying));
    for (size_t i = 0; i < part->shape.holes.count; i++)
        punch(&laid, lay_line(&part->shape.holes.items[i], true, laying));
    for (size_t i = 0; i < part->bare.count; i++)
        ARRAY_PUSH(&laid.bare, lay_line(&part->bare.items[i], false, laying));
    return laid;
}

static Points measure_ring(const Points *ring, Random *random)
{
    Track track = track_of_ring(ring);
    Points measured = {0};
    int count = 8 + (int)(track.length_mm / VERTEX_STEP_MM);
    double wave_mm = 0, start_mm = random_between(random, 0, track.length_mm);
    for (int i = 0; i < count; i++) {
        double at_mm = start_mm + track.length_mm * i / count;
        Vec2 before = track_point(&track, at_mm - LENS_BLUR_MM);
        Vec2 after = track_point(&track, at_mm + LENS_BLUR_MM);
        wave_mm = 0.9 * wave_mm + sqrt(1 - 0.9 * 0.9) * NOISE_MM * random_normal(random);
        ARRAY_PUSH(&measured, vec2_step(vec2_mix(before, after, 0.5),
                                        vec2_left(vec2_unit(vec2_sub(after, before))),
                                        wave_mm + NOISE_MM * random_normal(random)));
    }
    track_free(&track);
    return measured;
}

Patch measure_piece(const Patch *piece, Random *random)
{
    Patch measured = {.outer = measure_ring(&piece->outer, random)};
    for (size_t i = 0; i < piece->holes.count; i++)
        ARRAY_PUSH(&measured.holes, measure_ring(&piece->holes.items[i], random));
    return measured;
}

void nick_patch(Patch *patch, Vec2 at, double depth_mm)
{
    Patch bite = {.outer = sample_placed(sample_disc(2 * depth_mm), at, 0)};
    Patches whole = patches_of_one(patch), cut = patches_of_one(&bite), rest = {0};
    Error error;
    insist_on(region_combine(&whole, REGION_DIFFERENCE, &cut, &rest, &error), &error);
    const Patch *largest = rest.items;
    for (size_t i = 1; i < rest.count; i++)
        largest = patch_area(&rest.items[i]) > patch_area(largest) ? &rest.items[i] : largest;
    patch_free(patch);
    *patch = patch_copy(largest);
    patches_free(&rest);
    patch_free(&bite);
}

/* One in four is a vertex, which on a plain shape is a corner. */
Vec2 random_edge_place(const Patch *patch, Random *random)
{
    if (random_below(random, 4) == 0)
        return patch->outer.items[random_below(random, (int)patch->outer.count)];
    Track track = track_of_ring(&patch->outer);
    Vec2 place = track_point(&track, random_between(random, 0, track.length_mm));
    track_free(&track);
    return place;
}

static double furthest_from(const Polylines *lines, const Polylines *others)
{
    double most_mm = 0;
    for (size_t i = 0; i < lines->count; i++)
        for (size_t k = 0; k < lines->items[i].count; k++)
            most_mm = fmax(most_mm, lines_distance(others, lines->items[i].items[k]));
    return most_mm;
}

double lines_apart_mm(const Polylines *one, const Polylines *other)
{
    return fmax(furthest_from(one, other), furthest_from(other, one));
}
