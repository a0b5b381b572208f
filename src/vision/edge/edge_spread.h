/* How this lens and sensor draw a plain edge, learnt from the edges that show no wall. A cheap lens
 * is softer in the corners, and more so in one direction; colour sensors and picture styles make
 * the blur anything but Gaussian. A lit wall can be told only against the true shape. */
#pragma once

#include "vision/edge/edge_sample.h"

enum { SPREAD_TERMS = 9, SPREAD_STEPS_A_SIGMA = 4, SPREAD_SIGMAS = 5 };
enum { SPREAD_ENOUGH_SAMPLES = 1000, SPREAD_STEPS = 2 * SPREAD_SIGMAS * SPREAD_STEPS_A_SIGMA };

typedef struct {
    Vec2 centre_px;
    double typical_px;            /* the Gaussian sigma that the terms depart from */
    double terms[SPREAD_TERMS];   /* of the variance, by place and direction */
    float rise[SPREAD_STEPS + 1]; /* from dark to light, across SPREAD_SIGMAS on each side */
} EdgeSpread;

/* With too few samples, it is Gaussian and `typical_px` everywhere. */
EdgeSpread edge_spread_learn(const EdgeSamples *samples, Vec2 centre_px, double typical_px);

/* The Gaussian sigma across the edge at a site. */
double edge_spread_px(const EdgeSpread *spread, const EdgeSite *site);
/* The same in a profile's samples, with what its pixels and their lining up add. */
float edge_spread_sigma(const EdgeSpread *spread, const EdgeSample *sample);

/* The share of the light at `sigmas` past an edge, and how fast that grows. */
static inline float edge_spread_rise(const EdgeSpread *spread, float sigmas, float *slope)
{
    float at = (sigmas + SPREAD_SIGMAS) * SPREAD_STEPS_A_SIGMA;
    if (!(at > 0 && at < SPREAD_STEPS)) {
        *slope = 0;
        return at > 0;
    }
    const float *below = &spread->rise[(int)at];
    *slope = (below[1] - below[0]) * SPREAD_STEPS_A_SIGMA;
    return below[0] + (below[1] - below[0]) * (at - (float)(int)at);
}
