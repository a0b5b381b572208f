/* Sums of a profile's samples between any two places. */
#pragma once

#include "vision/edge/edge_profile.h"

/* Running sums: at[i] holds the samples below i. */
typedef struct {
    int count;
    float at[PROFILE_SAMPLES + 1];
} Sums;

static inline void sum_up(Sums *sums, const float *samples, int count)
{
    sums->count = count;
    sums->at[0] = 0;
    for (int i = 0; i < count; i++)
        sums->at[i + 1] = sums->at[i] + samples[i];
}

static inline float sum_to(const Sums *sums, float position)
{
    float bound = (float)clamp(position + 0.5F, 0, sums->count - 1e-3);
    const float *below = &sums->at[(int)bound];
    return below[0] + (below[1] - below[0]) * (bound - (float)(int)bound);
}

static inline float sum_between(const Sums *sums, float from, float to)
{
    return sum_to(sums, to) - sum_to(sums, from);
}
