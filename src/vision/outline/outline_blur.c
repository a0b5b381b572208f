/* The blur of a photo, from a few hundred places on its rough outlines. */
#include "base/median.h"
#include "vision/outline/outline_edges.h"

enum { BLUR_SITES = 400, DIRECTIONS = 4, LEAST_SITES_A_DIRECTION = 24, TANGENT_REACH = 3 };

typedef ARRAY(float) Floats;

static void sample_ring(const EdgeSampling *sampling, const Points *ring, size_t stride,
                        size_t *next, Floats sigmas[DIRECTIONS + 1])
{
    for (; *next < ring->count; *next += stride) {
        Vec2 back = vec2_sub(ring->items[ring_step(*next, -TANGENT_REACH, ring->count)],
                             ring->items[ring_step(*next, TANGENT_REACH, ring->count)]);
        EdgeSite site = {.at_px = ring->items[*next], .to_light = vec2_unit(vec2_left(back))};
        EdgeProfile profile;
        edge_profile_take(sampling, &site, &profile);
        float sigma = (float)edge_profile_blur_px(&profile);
        if (sigma < 0)
            continue;
        long direction = lround((atan2(back.y, back.x) / M_PI + 1) * DIRECTIONS) % DIRECTIONS;
        ARRAY_PUSH(&sigmas[direction], sigma);
        ARRAY_PUSH(&sigmas[DIRECTIONS], sigma);
    }
    *next -= ring->count;
}

static Blur blur_within(const TableView *view, const Patches *rough, double reach_px)
{
    EdgeSampling sampling = {
        .photo = &view->photo.image, .tone = &view->tone, .width_px = 4, .reach_px = reach_px};
    size_t points = 0, next = 0;
    for (size_t i = 0; i < rough->count; i++)
        points += rough->items[i].outer.count;
    Floats sigmas[DIRECTIONS + 1] = {0}; /* by direction, then all together */
    for (size_t i = 0; i < rough->count; i++)
        sample_ring(&sampling, &rough->items[i].outer, points / BLUR_SITES + 1, &next, sigmas);
    /* Wires beside an edge mostly widen it. */
    Blur blur = {.typical_px =
                     quantile_of(sigmas[DIRECTIONS].items, sigmas[DIRECTIONS].count, 0.4)};
    for (int i = 0; i <= DIRECTIONS; i++) {
        if (i == DIRECTIONS || sigmas[i].count >= LEAST_SITES_A_DIRECTION)
            blur.worst_px = fmax(blur.worst_px, quantile_of(sigmas[i].items, sigmas[i].count, 0.4));
        ARRAY_FREE(&sigmas[i]);
    }
    return blur;
}

Blur outline_blur(const TableView *view, const Patches *rough)
{
    /* A short profile holds fewer wires, but must hold the whole edge. */
    double reach_px = 4 + 0.75 * view->cell_px;
    Blur blur = blur_within(view, rough, reach_px);
    for (int round = 0; round < 3 && 4 * blur.worst_px > reach_px; round++) {
        reach_px = 5 * blur.worst_px + view->cell_px;
        blur = blur_within(view, rough, reach_px);
    }
    return blur;
}
