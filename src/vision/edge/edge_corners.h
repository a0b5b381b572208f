/* Finds the corners that blur has rounded off: places where two sides meet, and the measured edge
 * passes no further from their meeting point than blur explains. */
#pragma once

#include "vision/edge/edge_ring.h"
#include "vision/outline/table_photo.h"

typedef struct {
    Vec2 apex;
    double wall_mm; /* how far the camera sees its top from its foot */
    size_t place;
    ptrdiff_t bent_before,
        bent_after; /* how many places away each side's first unbent point lies */
} Corner;

typedef ARRAY(Corner) Corners;

typedef struct {
    const TableView *view;
    double spacing_mm;
    double rounding_mm; /* the radius that measuring gives a sharp corner */
    double noise_mm;
} CornerSearch;

/* In the ring's order. Two points at least lie between any two. */
Corners edge_corners(const CornerSearch *search, const EdgePoints *ring);

/* Where the line from `a` along `a_heading` meets that of `b`. False when they are parallel. */
bool lines_meet(Vec2 a, Vec2 a_heading, Vec2 b, Vec2 b_heading, Vec2 *meeting);
