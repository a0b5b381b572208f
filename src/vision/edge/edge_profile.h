/* The light across a short stretch of edge, in the photo and in what lies behind the leather.
 *
 * A few neighbouring rows (or columns, whichever cross the edge more squarely) are slid along until
 * their edges line up, and averaged. That keeps the sum of the light exactly. */
#pragma once

#include "geometry/vector.h"
#include "vision/raster/tone.h"

enum { PROFILE_SAMPLES = 96 };

typedef struct {
    Vec2 at_px;        /* near the edge */
    Vec2 to_light;     /* unit normal */
    bool has_behind;   /* false when the background is taken to be even */
    Vec2 behind_shift; /* from at_px to the same piece of table in the background picture */
} EdgeSite;

typedef struct {
    const Image *photo;
    const Image *behind; /* may be null */
    const Tone *tone;
    double width_px; /* along the edge */
    double reach_px; /* to each side of it */
} EdgeSampling;

/* Samples run from the dark side to the light one, and sample i spans i - 0.5 to i + 0.5. */
typedef struct {
    int count;
    float site;          /* where at_px lies among the samples */
    float px_per_sample; /* along the normal */
    float added_blur;    /* the variance, in samples, that lining up the rows has added */
    bool has_behind;
    float photo[PROFILE_SAMPLES];
    float behind[PROFILE_SAMPLES]; /* ones when there is no background picture */
} EdgeProfile;

/* Starts to load the pixels of a site that is coming up: they are rarely in the cache. */
void edge_profile_prefetch(const EdgeSampling *sampling, const EdgeSite *site);
void edge_profile_take(const EdgeSampling *sampling, const EdgeSite *site, EdgeProfile *profile);

/* The Gaussian sigma of the edge in pixels, or -1 when the profile shows no step. */
double edge_profile_blur_px(const EdgeProfile *profile);
