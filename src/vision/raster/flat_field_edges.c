#include "vision/raster/flat_field_edges.h"

#include "vision/raster/contour.h"

/* The profile across an edge is read every half pixel, this many times each way. */
enum { REACH = 8, TANGENT_POINTS = 3 };

/* In values: a smaller step is noise, and the point stays where the mask has it. */
static const double LEAST_STEP = 10;

/* How far along `outward` the edge lies. */
static double edge_offset(const Image *even, Vec2 at, Vec2 outward, double shift_px)
{
    double profile[2 * REACH + 1];
    for (int i = 0; i <= 2 * REACH; i++)
        profile[i] = flat_field_at(even, vec2_step(at, outward, (i - REACH) / 2.0));
    /* The extremes, and not the ends, since a thin crease or line is soon left behind. */
    double rise = profile[REACH + 2] > profile[REACH - 2] ? 1 : -1;
    int inner = REACH;
    int outer = REACH;
    for (int i = 1; i <= REACH; i++) {
        inner = rise * profile[REACH - i] < rise * profile[inner] ? REACH - i : inner;
        outer = rise * profile[REACH + i] > rise * profile[outer] ? REACH + i : outer;
    }
    if (fabs(profile[outer] - profile[inner]) < LEAST_STEP)
        return 0;
    double half = (profile[inner] + profile[outer]) / 2;
    int i = inner;
    while (i + 1 < outer && rise * profile[i + 1] < rise * half)
        i++;
    return (i - REACH + (half - profile[i]) / (profile[i + 1] - profile[i])) / 2 - rise * shift_px;
}

static void measure_ring(const Image *even, Points *ring, double shift_px)
{
    size_t count = ring->count;
    size_t span = count > 4 * (size_t)TANGENT_POINTS ? TANGENT_POINTS : 1;
    Vec2 *measured = NEW(Vec2, count);
    for (size_t i = 0; i < count; i++) {
        Vec2 back =
            vec2_sub(ring->items[(i + count - span) % count], ring->items[(i + span) % count]);
        Vec2 outward = vec2_left(vec2_unit(back));
        measured[i] = vec2_step(ring->items[i], outward,
                                edge_offset(even, ring->items[i], outward, shift_px));
    }
    for (size_t i = 0; i < count; i++) {
        Vec2 between = vec2_mix(measured[(i + count - 1) % count], measured[(i + 1) % count], 0.5);
        ring->items[i] = vec2_mix(measured[i], between, 0.5);
    }
    free(measured);
}

Patches flat_field_edges(const Image *even, const Image *mask, double shift_px)
{
    Patches patches = contours_find(mask, 128);
    for (size_t p = 0; p < patches.count; p++) {
        measure_ring(even, &patches.items[p].outer, shift_px);
        for (size_t h = 0; h < patches.items[p].holes.count; h++)
            measure_ring(even, &patches.items[p].holes.items[h], shift_px);
    }
    return patches;
}
