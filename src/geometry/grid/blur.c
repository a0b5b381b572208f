#include "geometry/grid/blur.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

/* Three boxes in a row are within a few percent of a Gaussian. */
enum { BOX_PASSES = 3 };

static void add_weighted(float *restrict sum, const float *restrict values, float weight, int count)
{
    for (int x = 0; x < count; x++)
        sum[x] += weight * values[x];
}

void blur_row(const Grid *grid, BlurTaps kernel, int y, float *scratch, float *blurred)
{
    int width = grid->width;
    float *middle = scratch + kernel.reach;
    memset(middle, 0, (size_t)width * sizeof *middle);
    for (int i = -kernel.reach; i <= kernel.reach; i++)
        add_weighted(middle, grid_row(grid, index_within(y + i, grid->height)), kernel.taps[abs(i)],
                     width);
    for (int i = 1; i <= kernel.reach; i++) {
        middle[-i] = middle[0];
        middle[width - 1 + i] = middle[width - 1];
    }
    memset(blurred, 0, (size_t)width * sizeof *blurred);
    for (int i = -kernel.reach; i <= kernel.reach; i++)
        add_weighted(blurred, middle + i, kernel.taps[abs(i)], width);
}

Grid blur_grid(const Grid *grid, BlurTaps kernel)
{
    Grid blurred = grid_create(grid->width, grid->height, 0);
    float *scratch = NEW(float, (size_t)grid->width + 2 * (size_t)kernel.reach);
    for (int y = 0; y < grid->height; y++)
        blur_row(grid, kernel, y, scratch, grid_row(&blurred, y));
    free(scratch);
    return blurred;
}

static void box_along_rows(const Grid *from, Grid *to, int radius)
{
    double share = 1.0 / (2 * radius + 1);
    for (int y = 0; y < from->height; y++) {
        const float *in = grid_row(from, y);
        float *out = grid_row(to, y);
        double sum = 0;
        for (int x = -radius; x <= radius; x++)
            sum += in[index_within(x, from->width)];
        for (int x = 0; x < from->width; x++) {
            out[x] = (float)(sum * share);
            sum += (double)in[index_within(x + radius + 1, from->width)] -
                   in[index_within(x - radius, from->width)];
        }
    }
}

static void box_along_columns(const Grid *from, Grid *to, int radius)
{
    double share = 1.0 / (2 * radius + 1);
    double *sums = memory_new((size_t)from->width, sizeof *sums);
    for (int y = -radius; y <= radius; y++)
        for (int x = 0; x < from->width; x++)
            sums[x] += grid_at(from, x, index_within(y, from->height));
    for (int y = 0; y < from->height; y++) {
        const float *entering = grid_row(from, index_within(y + radius + 1, from->height));
        const float *leaving = grid_row(from, index_within(y - radius, from->height));
        float *out = grid_row(to, y);
        for (int x = 0; x < from->width; x++) {
            out[x] = (float)(sums[x] * share);
            sums[x] += (double)entering[x] - leaving[x];
        }
    }
    free(sums);
}

void blur_wide(Grid *grid, int radius)
{
    Grid half = grid_copy(grid);
    for (int pass = 0; pass < BOX_PASSES; pass++) {
        box_along_rows(grid, &half, radius);
        box_along_columns(&half, grid, radius);
    }
    grid_free(&half);
}
