/* Finds the corners that blur has rounded off: places where two sides meet, and the measured edge
 * passes no further from their meeting point than blur explains. */
#pragma once

#include "vision/edge/edge_ring.h"
#include "vision/outline/table_photo.h"

typedef struct {
    Vec2 apex;
    double wall_mm; /* how far the camera sees its top from its foot */
    bool outside;   /* the leather lies within its angle */
    bool blunt;     /* so that one wall runs on round it */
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
