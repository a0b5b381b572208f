/* The weighted cubic through a run of edge points, as heights above their chord. It is built from
 * polynomials that are orthogonal over the points, so one pass gives the line and the parabola too.
 */
#pragma once

#include "vision/edge/edge_ring.h"

enum { CURVE_POINTS = 512, CURVE_DEGREES = 4 };

typedef struct {
    size_t count;
    Vec2 origin, along, outwards;
    float x[CURVE_POINTS], height[CURVE_POINTS];
    float weight[CURVE_POINTS];              /* the caller's, before each curve_fit() */
    float miss[CURVE_DEGREES][CURVE_POINTS]; /* each point's height above the fit of each degree */
    float gained[CURVE_DEGREES];             /* the weighted squares that each degree removed */
    float variance[CURVE_DEGREES][CURVE_POINTS]; /* of each fit at each point */
} Curve;

/* False when the points bend too far to be heights above a chord. */
bool curve_start(Curve *curve, const EdgePoint *points, size_t count);
void curve_fit(Curve *curve);

/* Point i, moved onto the fit of this degree and then away from the leather. */
Vec2 curve_point(const Curve *curve, int degree, size_t i, double outwards_mm);
