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
    Vec2 drop_px;      /* from the leather's top face to its underside; zero when walls are black */
    float wall_px;     /* how much of that shows, between the top face and the open table */
    float wall_share;  /* its light, from the top face's at 0 to the table's at 1 */
    float table_light; /* round here, with no wire or stain */
    float blur_px;     /* the lens's Gaussian sigma across the edge here */
} EdgeSite;

typedef struct {
    const Image *photo;
    const Image *behind; /* may be null */
    const Tone *tone;
    double width_px; /* along the edge */
    double reach_px; /* to each side of it, and of a wall */
    double veil; /* light over the photo's wires that `behind` lacks, as a share of the table's */
} EdgeSampling;

/* Samples run from the dark side to the light one, and sample i spans i - 0.5 to i + 0.5. */
typedef struct {
    int count;
    float site;          /* where at_px lies among the samples */
    float px_per_sample; /* along the normal */
    float added_blur;    /* the variance, in samples, that lining up the rows has added */
    float wall;          /* its width in samples */
    float wall_share, table_light;
    float veil; /* that was added to `behind` */
    bool has_behind;
    float photo[PROFILE_SAMPLES];
    float behind[PROFILE_SAMPLES]; /* ones when there is no background picture */
} EdgeProfile;

/* Starts to load the pixels of a site that is coming up: they are rarely in the cache. */
void edge_profile_prefetch(const EdgeSampling *sampling, const EdgeSite *site);
void edge_profile_take(const EdgeSampling *sampling, const EdgeSite *site, EdgeProfile *profile);

/* Where the photo first reaches `level`, in samples, going towards the light from `from`. */
float edge_profile_rise(const EdgeProfile *profile, float from, float level);

/* The Gaussian sigma of the edge in pixels, or -1 when the profile shows no step. */
double edge_profile_blur_px(const EdgeProfile *profile);
