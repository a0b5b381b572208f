#include "base/median.h"

#include "base/select_nth.h"
#include "base/vectorised.h"

#define ITSELF(value) (value)

/* Up to this many values, comparing all with all is quicker than a selection, whose every branch
 * is a guess. */
enum { FEW_VALUES = 64, LANES = 8 };

/* The greatest value that has no more than `wanted` others below it. */
VECTORISED static float nth_of_few(const float *values, int count, int wanted)
{
    float own[FEW_VALUES + LANES];
    int below[FEW_VALUES + LANES];
    for (int i = 0; i < count; i++)
        own[i] = values[i];
    for (int i = 0; i < LANES; i++)
        own[count + i] = values[0];
    for (int first = 0; first < count; first += LANES) {
        int lanes[LANES] = {0};
        for (int other = 0; other < count; other++)
#pragma GCC unroll 1
            for (int lane = 0; lane < LANES; lane++)
                lanes[lane] += values[other] < own[first + lane];
        for (int lane = 0; lane < LANES; lane++)
            below[first + lane] = lanes[lane];
    }
    int best = 0;
    for (int i = 0; i < count; i++) {
        int rank = below[i] <= wanted ? below[i] * FEW_VALUES + i : 0;
        best = rank > best ? rank : best;
    }
    return values[best % FEW_VALUES];
}

float quantile_of(float *values, size_t count, double share)
{
    if (!count)
        return 0;
    size_t wanted = (size_t)(share * (double)(count - 1) + 0.4999);
    if (count <= FEW_VALUES)
        return nth_of_few(values, (int)count, (int)wanted);
    SELECT_NTH(values, count, wanted, ITSELF)
    return values[wanted];
}
