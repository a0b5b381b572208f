/* Sums of a profile's samples between any two places. */
#pragma once

#include "vision/edge/edge_profile.h"

/* fminf() and fmaxf() are calls into a library, which costs more than the sums round them. */
static inline float lesser(float a, float b)
{
    return a < b ? a : b;
}

static inline float greater(float a, float b)
{
    return a > b ? a : b;
}

/* Running sums: at[i] holds the samples below i. */
typedef struct {
    int count;
    float at[PROFILE_SAMPLES + 1];
} Sums;

static inline void sum_up(Sums *sums, const float *samples, int count)
{
    sums->count = count;
    float sum = sums->at[0] = 0;
    for (int i = 0; i < count; i++)
        sums->at[i + 1] = sum += samples[i];
}

static inline float sum_to(const Sums *sums, float position)
{
    float bound = lesser(greater(position + 0.5F, 0), (float)sums->count - 1e-3F);
    const float *below = &sums->at[(int)bound];
    return below[0] + (below[1] - below[0]) * (bound - (float)(int)bound);
}

static inline float sum_between(const Sums *sums, float from, float to)
{
    return sum_to(sums, to) - sum_to(sums, from);
}
