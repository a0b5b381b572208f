/* Blurs. Past a grid's border, the border's value stands in. */
#pragma once

#include <math.h>

#include "geometry/grid/grid.h"

/* The weights of a symmetric kernel from its middle outwards: reach + 1 of them. Borrowed. */
typedef struct {
    const float *taps;
    int reach;
} BlurTaps;

/* Fills reach + 1 taps, which add up to 1 over both sides. Quick enough for an inner loop. */
static inline void blur_gaussian_taps(float sigma, int reach, float *taps)
{
    float ratio = expf(-0.5F / (sigma * sigma)), growth = ratio * ratio, sum = 1;
    taps[0] = 1;
    for (int i = 1; i <= reach; i++) {
        taps[i] = taps[i - 1] * ratio;
        ratio *= growth;
        sum += 2 * taps[i];
    }
    for (int i = 0; i <= reach; i++)
        taps[i] /= sum;
}

/* One row of the grid, blurred both ways. `scratch` has room for width + 2 * reach values. */
void blur_row(const Grid *grid, BlurTaps kernel, int y, float *scratch, float *blurred);
/* All of it, as a new grid. */
Grid blur_grid(const Grid *grid, BlurTaps kernel);

/* Close to a Gaussian whose sigma is `radius` + 0.5; in place, in the same time for any radius. */
void blur_wide(Grid *grid, int radius);
