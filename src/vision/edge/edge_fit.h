/* Where the edge lies in one profile.
 *
 * The leather hides the sharp background, wires and all, and then the lens blurs what is left:
 *
 *     photo - dark = blur((gain * behind - dark) * uncovered + lit wall)
 *
 * Blur moves light about but loses none. So the light missing from the photo, summed across the
 * edge, equals the sharp background summed up to the edge. Behind a wire that sum stands still, and
 * the fit can only say between which two places the edge must be. */
#pragma once

#include "vision/edge/edge_blur.h"
#include "vision/edge/edge_locate.h"

/* The error beside a wire that takes away all of the step. */
#define BUSY_PX 0.35F

typedef struct {
    bool found;
    float offset_px; /* from the site, towards the light */
    float slack_px;  /* the edge may be this far to either side */
    float busy_px;   /* and wires nearby make it less certain by about this much */
    float grain_px;  /* the error that the leather's grain gives it */
    float step;      /* the light beside the edge, above the leather's own */
    float behind;    /* the background there, which is dim where a wire runs across the edge */
    float misfit;    /* the largest share of the step that a clean edge does not explain */
} EdgeFit;

/* A profile is readied, given to kernel_deblur() with others, and then fitted. */
void edge_fit_ready(const EdgeProfile *profile, double blur_px, float located, Sharpened *ready);
EdgeFit edge_fit(const Sharpened *ready, double blur_px, EdgeLevels levels, float located);
