/* A photo shows no heights, so a thing is harmless only when it is too slight to harm the tip or
 * the leather, or when it lets light through and so is a film on the table. */
#include "vision/outline/outline_things.h"

#include "base/limits.h"
#include "base/median.h"
#include "geometry/region.h"
#include "geometry/simplify.h"
#include "vision/outline/magnet_shape.h"
#include "vision/outline/outline_mask.h"
#include "vision/raster/blobs.h"
#include "vision/raster/contour.h"

/* Smaller every way than the head of any screw on the machine. */
#define DUST_MM 2.0
/* What stops less light than a thread of this width is a hair or a fibre. A pin stops more. */
#define FIBRE_MM 0.4
/* A drop that falls from the tip dries no wider. Anything larger must show the netting. */
#define WIDEST_DROP_MM 6.0
/* A drop is lighter than the leather by this share of the table's light, which is more than glare
 * adds to a small black thing. */
#define DROP_LIGHTER_SHARE 0.04F
/* No leather or tool lets this much through, or reflects it from the room. */
#define STAIN_SHARE 0.45F
/* Beside work darker than this, a stain-like patch is not more of the same. */
#define DARK_WORK_SHARE 0.15F
/* A thing's own light is read at this quantile: above its wires, and below its blurred rim. */
#define CORE_QUANTILE 0.3
/* A thing whose area over half its perimeter is less has only blurred pixels. */
#define LEAST_CORE_PX 5.0
/* With less than this share of it newly dark, a thing was on the empty table too. */
#define NEW_SHARE 0.1
/* A blob of fewer cells is noise, and not worth counting as a speck. */
enum { LEAST_SPECK_CELLS = 3 };
/* A small thing is read at every cell. A few tell of one that is larger, or may be work. */
enum { MOST_SAMPLES = 400, FEW_SAMPLES = 50 };

typedef enum { THING_WORK, THING_HARMLESS, THING_LITTER, THING_MAGNET } ThingKind;

typedef struct {
    double area_mm2, length_mm;
    double width_mm;  /* of a thread that would stop as much light along the same length */
    float core_share; /* of the table's light, in the thing's middle */
    bool has_core;
    bool is_fixed; /* the empty table's photo shows it too */
} Look;

static double length_of(const Blob *blob, double cell_mm)
{
    return cell_mm * (1 + fmax(blob->right - blob->left, blob->bottom - blob->top));
}

/* Wipes out dust, which may be too plentiful to outline. Returns how many blobs are left. */
static size_t wipe_dust(const TableView *view, Image *mask, size_t *specks)
{
    Blobs blobs = blobs_find(mask, MASK_THRESHOLD, BLOBS_DARK);
    bool *wiped = NEW(bool, blobs.blobs.count);
    size_t left = 0;
    for (size_t i = 0; i < blobs.blobs.count; i++) {
        const Blob *blob = &blobs.blobs.items[i];
        double cell_mm = table_cell_mm_at(view, blob->centre);
        bool counts = blob->area >= LEAST_SPECK_CELLS;
        wiped[i] = !counts ||
                   (length_of(blob, cell_mm) < DUST_MM &&
                    (double)blob->area * cell_mm * cell_mm < view->settings->outline.min_area_mm2);
        *specks += wiped[i] && counts;
        left += !wiped[i];
    }
    blobs_paint(&blobs, wiped, 255, mask);
    free(wiped);
    blobs_free(&blobs);
    return left;
}

typedef struct {
    ARRAY(float) shares;
    double stopped;
    size_t newly_dark, skip;
} Samples;

/* Evenly spread cells of each blob, each read at its middle pixel. */
static Samples *sample_blobs(const TableView *view, const Blobs *blobs)
{
    Samples *all = NEW(Samples, blobs->blobs.count);
    int middle = view->cell_px / 2;
    double work_cells = view->settings->outline.min_area_mm2 / pow(table_cell_mm(view), 2);
    for (size_t i = 0; i < blobs->runs.count; i++) {
        const Run *run = &blobs->runs.items[i];
        Samples *samples = &all[run->blob];
        size_t area = blobs->blobs.items[run->blob].area;
        bool is_large = area > MOST_SAMPLES || (area > FEW_SAMPLES && (double)area > work_cells);
        size_t stride = is_large ? area / FEW_SAMPLES : 1;
        const uint8_t *row = image_row(&view->photo.image, run->y * view->cell_px + middle);
        int x = run->begin + (int)samples->skip;
        for (; x < run->end; x += (int)stride) {
            float light = lighting_at(&view->photo.lighting, x, run->y) + 1e-6F;
            ARRAY_PUSH(&samples->shares,
                       view->tone.linear[row[x * view->cell_px + middle]] / light);
            samples->stopped +=
                1 - view->tone.linear[image_row(&view->photo.cells, run->y)[x]] / light;
            samples->newly_dark +=
                !table_has_empty(view) || table_cell_is_newly_dark(view, x, run->y);
        }
        samples->skip = (size_t)(x - run->end);
    }
    return all;
}

static Look look_of(const TableView *view, const Blob *blob, const Points *ring, Samples *samples)
{
    double cell_mm = table_cell_mm_at(view, blob->centre), count = (double)samples->shares.count;
    double width_cells = (double)blob->area / (ring_length(ring) / 2);
    return (Look){.area_mm2 = (double)blob->area * cell_mm * cell_mm,
                  .length_mm = length_of(blob, cell_mm),
                  .width_mm = width_cells * cell_mm * samples->stopped / count,
                  .core_share =
                      quantile_of(samples->shares.items, samples->shares.count, CORE_QUANTILE),
                  .has_core = width_cells * view->cell_px >= LEAST_CORE_PX,
                  .is_fixed = (double)samples->newly_dark < NEW_SHARE * count};
}

static Look *look_at_all(const TableView *view, const Image *mask, const Patches *shapes)
{
    Blobs blobs = blobs_find(mask, MASK_THRESHOLD, BLOBS_DARK);
    Samples *samples = sample_blobs(view, &blobs);
    Look *looks = NEW(Look, shapes->count);
    for (size_t i = 0; i < shapes->count; i++) {
        looks[i] = look_of(view, &blobs.blobs.items[i], &shapes->items[i].outer, &samples[i]);
        ARRAY_FREE(&samples[i].shares);
    }
    free(samples);
    blobs_free(&blobs);
    return looks;
}

static bool may_be_work(const TableView *view, const Look *look)
{
    return !look->is_fixed && look->area_mm2 >= view->settings->outline.min_area_mm2;
}

/* A plug punched from the leather is as light as the leather, so a drop must be lighter than all of
 * it. `darkest` and `lightest` are of the work. */
typedef struct {
    const TablePattern *pattern;
    const Image *mask;
    float darkest, lightest;
} Sorting;

static bool is_harmless(const Sorting *sorting, const Look *look, const Points *ring)
{
    if (look->width_mm < FIBRE_MM || look->core_share > STAIN_SHARE)
        return true;
    bool passes_light = look->has_core && look->core_share > sorting->lightest + DROP_LIGHTER_SHARE;
    if (look->is_fixed)
        return passes_light;
    PatternVerdict verdict = pattern_inside(sorting->pattern, sorting->mask, ring, true, 1);
    if (verdict == PATTERN_SEEN && table_has_empty(sorting->pattern->view))
        return true;
    return verdict != PATTERN_HIDDEN && passes_light && look->length_mm <= WIDEST_DROP_MM;
}

static ThingKind kind_of(const Sorting *sorting, const Look *look, const Points *ring)
{
    const TableView *view = sorting->pattern->view;
    if (look->core_share < STAIN_SHARE && magnet_is_spare(view, ring))
        return THING_MAGNET;
    if (!may_be_work(view, look))
        return is_harmless(sorting, look, ring) ? THING_HARMLESS : THING_LITTER;
    if (look->core_share > STAIN_SHARE && sorting->darkest < DARK_WORK_SHARE)
        return THING_LITTER;
    return THING_WORK;
}

static Sorting sorting_by(const TablePattern *pattern, const Image *mask, const Look *looks,
                          size_t count)
{
    Sorting sorting = {pattern, mask, .darkest = 1};
    for (size_t i = 0; i < count; i++)
        if (may_be_work(pattern->view, &looks[i]) && looks[i].core_share < STAIN_SHARE) {
            sorting.darkest = fminf(sorting.darkest, looks[i].core_share);
            sorting.lightest = fmaxf(sorting.lightest, looks[i].core_share);
        }
    return sorting;
}

bool obstacles_add_seen(const TableView *view, const Points *ring, double top_mm, Obstacle kind,
                        Obstacles *obstacles, Error *error)
{
    /* A rough ring is good to half a cell, and is thinned out by a quarter. */
    static const double THINNING_CELLS = 0.25, MARGIN_CELLS = 0.75;
    Patch seen = {0};
    simplify_ring(ring, THINNING_CELLS, &seen.outer);
    double parallax_mm = 0, cell_mm = table_cell_mm_at(view, ring->items[0]);
    for (size_t i = 0; i < seen.outer.count; i++) {
        Vec2 pixel = pixel_from_cell(view, seen.outer.items[i]);
        seen.outer.items[i] = table_from_pixel(&view->model, pixel, top_mm / 2);
        parallax_mm = fmax(parallax_mm, vec2_distance(seen.outer.items[i],
                                                      table_from_pixel(&view->model, pixel, 0)));
    }
    patch_orient(&seen);
    Patches one = patches_of_one(&seen), grown = {0};
    bool ok = region_offset(&one, parallax_mm + MARGIN_CELLS * cell_mm, cell_mm / 8, &grown, error);
    for (size_t i = 0; i < grown.count; i++) {
        kind.ring = points_copy(&grown.items[i].outer);
        ARRAY_PUSH(obstacles, kind);
    }
    patches_free(&grown);
    patch_free(&seen);
    return ok;
}

static bool add_obstacle(const TableView *view, ThingKind kind, const Points *ring, Things *things,
                         Error *error)
{
    double support_mm = view->settings->table.support_height_mm;
    if (kind == THING_MAGNET)
        return obstacles_add_seen(view, ring, support_mm,
                                  (Obstacle){.kind = OBSTACLE_MAGNET,
                                             .height_mm = support_mm > 0 ? support_mm : INFINITY},
                                  &things->obstacles, error);
    return obstacles_add_seen(view, ring, support_mm + view->settings->material.thickness_mm,
                              (Obstacle){.kind = OBSTACLE_LITTER, .height_mm = INFINITY},
                              &things->obstacles, error);
}

bool outline_sort_things(const TablePattern *pattern, Image *mask, Things *things, Error *error)
{
    size_t count = wipe_dust(pattern->view, mask, &things->specks);
    if (count > LIMIT_PATCHES)
        return FAIL(error, "Clean the table, or put fewer patches on it.",
                    "%zu patches are past the limit of %d", count, LIMIT_PATCHES);
    Patches shapes = contours_find(mask, MASK_THRESHOLD);
    Look *looks = look_at_all(pattern->view, mask, &shapes);
    Sorting sorting = sorting_by(pattern, mask, looks, shapes.count);
    bool ok = true;
    for (size_t i = 0; i < shapes.count && ok; i++) {
        ThingKind kind = kind_of(&sorting, &looks[i], &shapes.items[i].outer);
        if (kind == THING_WORK) {
            ARRAY_PUSH(&things->work, shapes.items[i]);
            shapes.items[i] = (Patch){0};
        } else if (kind == THING_HARMLESS) {
            things->specks += !looks[i].is_fixed;
        } else {
            ok = add_obstacle(pattern->view, kind, &shapes.items[i].outer, things, error);
        }
    }
    free(looks);
    patches_free(&shapes);
    return ok;
}
