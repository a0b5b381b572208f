/* The lens's blur on one profile: applying it, and undoing it. */
#pragma once

#include "vision/edge/edge_profile.h"

enum { KERNEL_REACH = 16 };

typedef struct {
    int reach;
    float taps[KERNEL_REACH + 1]; /* from the middle outwards */
} Kernel;

Kernel kernel_gaussian(float sigma);

/* Beyond its ends, a profile keeps its last value. */
void kernel_blur(const Kernel *kernel, const float *sharp, int count, float *blurred);

/* The profile that would blur to this one. What makes that well posed is that wires only take light
 * away: the result stays between darkness and the brightest sample. */
void kernel_deblur(const Kernel *kernel, const float *blurred, int count, float *sharp);
