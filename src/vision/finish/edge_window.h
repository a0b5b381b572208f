/* Whether one smooth curve explains a window of edge points: the trusted ones within their noise,
 * and the doubtful ones within their slack. A loose fibre may be set aside to that end. */
#pragma once

#include "vision/finish/edge_curve.h"

typedef struct {
    double noise_mm; /* of one trusted point */
    double waver_mm; /* of the cut itself, which is kept */
    bool rough;      /* it wavers so much that a side cannot be carried on by its curve */
    double fibre_mm; /* how far a short bump may stand out and still be left out */
    double spacing_mm;
} Smoothing;

typedef struct {
    const Smoothing *smoothing;
    const EdgePoint *points;
    Curve curve;               /* started on those points */
    bool counts[CURVE_POINTS]; /* trusted, and not set aside */
    bool dents[CURVE_POINTS];  /* set aside as a wire's doing */
} EdgeWindow;

/* Returns the degree of the curve that does, or 0. */
int edge_window_fit(EdgeWindow *window);

/* How far outside that curve point i must go, so that the leather is unlikely to stand out further.
 * It is 0 wherever the edge was well seen. */
double edge_window_margin_mm(const EdgeWindow *window, int degree, size_t i);
