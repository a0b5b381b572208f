/* The straight side of a corner, fitted to a few of a ring's points. */
#pragma once

#include "vision/edge/edge_ring.h"

typedef struct {
    Vec2 through, heading;
    double scatter_mm, expected_mm; /* of its points about it: as found, and from their slack */
    int trusted;
} EdgeSide;

static inline Vec2 edge_point_at(const EdgePoints *ring, size_t index, ptrdiff_t by)
{
    return ring->items[ring_step(index, by, ring->count)].at;
}

/* One over its variance. */
double edge_point_weight(const EdgePoint *point, double noise_mm);

/* The line through the points from `near` to `far` places on from the corner; both are negative
 * before it. It heads the way the ring runs. */
EdgeSide edge_side_fit(const EdgePoints *ring, size_t corner, ptrdiff_t near, ptrdiff_t far,
                       double noise_mm);

/* Where the line from `a` along `a_heading` meets that of `b`. False when they are parallel. */
bool lines_meet(Vec2 a, Vec2 a_heading, Vec2 b, Vec2 b_heading, Vec2 *meeting);
