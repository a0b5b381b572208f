/* The lens's blur on one profile: applying it, and undoing it. */
#pragma once

#include "vision/edge/edge_profile.h"

enum { KERNEL_REACH = 16 };

typedef struct {
    int reach;
    float taps[KERNEL_REACH + 1]; /* from the middle outwards */
} Kernel;

Kernel kernel_gaussian(float sigma);

/* Beyond its ends, a profile keeps its last value. Both arrays have PROFILE_SAMPLES. */
void kernel_blur(const Kernel *kernel, const float *sharp, int count, float *blurred);

/* What lies behind the edge of one profile, as it is before the lens blurs it. */
typedef struct {
    const EdgeProfile *profile;
    Kernel kernel;
    bool has_detail; /* without any, the rest is not filled in */
    float sharp[PROFILE_SAMPLES];
    float again[PROFILE_SAMPLES]; /* the sharp one, blurred */
} Sharpened;

/* Finds the backgrounds that would blur to the profiles' own. What makes that well posed is that
 * wires only take light away: each result stays between darkness and the brightest sample. Many at
 * once take far less time each. */
void kernel_deblur(Sharpened *all, size_t count);
