/* Where the edge lies in one profile.
 *
 * The leather hides the sharp background, wires and all, and then the lens blurs what is left:
 *
 *     photo - dark = blur((gain * behind - dark) * uncovered)
 *
 * Blur moves light about but loses none. So the light missing from the photo, summed across the
 * edge, equals the sharp background summed up to the edge. Behind a wire that sum stands still, and
 * the fit can only say between which two places the edge must be. */
#pragma once

#include "vision/edge/edge_profile.h"

/* What passes less of the light than this is not a stain, and hides the edge. */
#define DARKEST_STAIN 0.3F
/* The error beside a wire that takes away all of the step. */
#define BUSY_PX 0.35F

typedef struct {
    float dark;  /* the leather's own light */
    float gain;  /* the photo's light over the background's */
    float grain; /* how much `dark` varies from site to site, rms */
} EdgeLevels;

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

/* How far to each side of the site a profile must reach, for an edge within `search_px` of it. */
double edge_fit_reach_px(double blur_px, double search_px);

/* The brightest of the photo over the brightest of the background, beyond the site. */
float edge_peak_gain(const EdgeProfile *profile);

/* Finds the edge to about half a pixel, in samples, and reads the levels on both sides of it.
 * `levels->gain` goes in as a guess. */
float edge_locate(const EdgeProfile *profile, double blur_px, EdgeLevels *levels);

/* The blur that would make a step from the darkest sample to the open table as steep as this one.
 */
float edge_softness_px(const EdgeProfile *profile, float gain);

EdgeFit edge_fit(const EdgeProfile *profile, double blur_px, EdgeLevels levels, float located);
