#include "vision/recognise/sectors.h"

#include <pthread.h>

#define SECTOR_RAD (2 * M_PI / SECTOR_COUNT)
/* A bend or a flaw can favour the wrong lie of a nearly symmetric shape by this much. */
#define RIVAL_TIMES 1.5
#define RIVAL_MM 0.3

static Vec2 borders[SECTOR_COUNT]; /* where each sector ends */

static void make_borders(void)
{
    for (int i = 0; i < SECTOR_COUNT; i++)
        borders[i] = vec2_heading((i + 1) * SECTOR_RAD);
}

/* Shares out the triangle 0, a, b exactly: sampling would ripple as much as a small hole shows. */
static void add_triangle(Vec2 a, Vec2 b, bool signed_area, double *areas)
{
    bool clockwise = vec2_cross(a, b) < 0;
    Vec2 from = clockwise ? b : a, to = clockwise ? a : b;
    double half = clockwise && signed_area ? -0.5 : 0.5;
    int sector = (int)(atan2(from.y, from.x) / SECTOR_RAD + SECTOR_COUNT) % SECTOR_COUNT;
    for (int crossed = 0; crossed <= SECTOR_COUNT / 2; crossed++) {
        double before = vec2_cross(from, borders[sector]), past = vec2_cross(borders[sector], to);
        if (!(past > 0))
            break;
        Vec2 crossing = before > 0 ? vec2_mix(from, to, before / (before + past)) : from;
        areas[sector] += half * vec2_cross(from, crossing);
        from = crossing;
        sector = (sector + 1) % SECTOR_COUNT;
    }
    areas[sector] += half * vec2_cross(from, to);
}

static void add_line(const Points *line, bool closed, Vec2 centre, double *areas)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, make_borders);
    for (size_t i = 0; i + !closed < line->count; i++)
        add_triangle(vec2_sub(line->items[i], centre),
                     vec2_sub(line->items[(i + 1) % line->count], centre), closed, areas);
}

/* Smoothed, so that a turn by part of a sector can be interpolated. */
static void finish(const double *areas, Sectors *sectors)
{
    static const double weights[] = {1.0 / 16, 4.0 / 16, 6.0 / 16, 4.0 / 16, 1.0 / 16};
    for (int i = 0; i < SECTOR_COUNT; i++) {
        double area = 0;
        for (int k = 0; k < (int)COUNT_OF(weights); k++)
            area += weights[k] * areas[(i + k - 2 + SECTOR_COUNT) % SECTOR_COUNT];
        sectors->radius_mm[i] = area > 0 ? (float)sqrt(2 * area / SECTOR_RAD) : 0;
    }
}

void sectors_of_patch(const Patch *patch, Vec2 centre, Sectors *sectors)
{
    double areas[SECTOR_COUNT] = {0};
    for (size_t ring = 0; ring <= patch->holes.count; ring++)
        add_line(patch_ring(patch, ring), true, centre, areas);
    finish(areas, sectors);
}

void sectors_of_lines(const Polylines *lines, Vec2 centre, Sectors *sectors)
{
    double areas[SECTOR_COUNT] = {0};
    for (size_t i = 0; i < lines->count; i++)
        add_line(&lines->items[i], false, centre, areas);
    finish(areas, sectors);
}

/* Adds each turn at which the summed squared difference has a dip. */
static void add_dips(const Sectors *drawn, const Sectors *seen, bool face_down, Lies *dips)
{
    float twice[2 * SECTOR_COUNT], sums[SECTOR_COUNT] = {0};
    for (int i = 0; i < SECTOR_COUNT; i++)
        twice[i] = twice[i + SECTOR_COUNT] = seen->radius_mm[i];
    for (int i = 0; i < SECTOR_COUNT; i++) {
        const float *turned = twice + (face_down ? SECTOR_COUNT - 1 - i : i);
        float radius_mm = drawn->radius_mm[i];
        for (int turn = 0; turn < SECTOR_COUNT; turn++)
            sums[turn] += (turned[turn] - radius_mm) * (turned[turn] - radius_mm);
    }
    for (int turn = 0; turn < SECTOR_COUNT; turn++) {
        double before = sums[(turn + SECTOR_COUNT - 1) % SECTOR_COUNT], here = sums[turn];
        double after = sums[(turn + 1) % SECTOR_COUNT], curve = before - 2 * here + after;
        if (here > before || here > after)
            continue;
        double share = curve > 0 ? (before - after) / (2 * curve) : 0;
        double least = fmax(here - curve * share * share / 2, 0);
        ARRAY_PUSH(dips, (Lie){(turn + share) * SECTOR_RAD, face_down, sqrt(least / SECTOR_COUNT)});
    }
}

static int by_misfit(const void *one, const void *other)
{
    const Lie *a = one, *b = other;
    return (a->misfit_mm > b->misfit_mm) - (a->misfit_mm < b->misfit_mm);
}

void sectors_add_lies(const Sectors *drawn, const Sectors *seen, size_t most, Lies *lies)
{
    Lies dips = {0};
    add_dips(drawn, seen, false, &dips);
    add_dips(drawn, seen, true, &dips);
    if (dips.count > 1)
        qsort(dips.items, dips.count, sizeof *dips.items, by_misfit);
    for (size_t i = 0; i < dips.count && i < most; i++)
        if (dips.items[i].misfit_mm <= RIVAL_TIMES * dips.items[0].misfit_mm + RIVAL_MM)
            ARRAY_PUSH(lies, dips.items[i]);
    ARRAY_FREE(&dips);
}
