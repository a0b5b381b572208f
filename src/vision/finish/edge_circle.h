/* Punched holes. One of a few pixels is too small to smooth piece by piece, and a wire may hide
 * half of it, but a circle through the rest gives all of it. */
#pragma once

#include "vision/edge/edge_ring.h"

typedef struct {
    Vec2 centre;
    double radius;
} EdgeCircle;

/* Points on a straight line give a circle that fits them badly. */
EdgeCircle edge_circle_fit(const EdgePoints *ring, const double *weights);

/* The weighted squares that the best circle leaves of some points. */
double edge_circle_squares(const EdgePoints *points, const double *weights);

/* Adds the circle to `circle`, running the same way, if the points lie on one within their slack
 * and `tolerance_mm`. */
bool edge_circle(const EdgePoints *ring, double tolerance_mm, Points *circle);
