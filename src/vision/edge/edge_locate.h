/* A first reading of one profile: roughly where its edge is, and the light on both sides. */
#pragma once

#include "vision/edge/edge_profile.h"

/* What passes less of the light than this is not a stain, and hides the edge. */
#define DARKEST_STAIN 0.3F

typedef struct {
    float dark;  /* the leather's own light */
    float gain;  /* the photo's light over the background's */
    float grain; /* how much `dark` varies from site to site, rms */
} EdgeLevels;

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

/* How far the blur reaches in samples, or as far as a short profile has room for. */
float edge_skirt(const EdgeProfile *profile, double blur_px);
/* Above the top face's light, which is `dark`. */
float edge_wall_light(const EdgeProfile *profile, float dark);
