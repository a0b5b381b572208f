/* Blur, median, change of size and distance over grids. */
#include "geometry/grid/grid_filter.h"

#include "base/median.h"
#include "base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { BOX_PASSES = 3, MEDIAN_SIDE = 2 * GRID_MEDIAN_MAX_RADIUS + 1 };

static int index_within(int index, int count)
{
    if (index < 0)
        return 0;
    return index < count ? index : count - 1;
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

void grid_blur(Grid *grid, int radius)
{
    Grid half = grid_copy(grid);
    for (int pass = 0; pass < BOX_PASSES; pass++) {
        box_along_rows(grid, &half, radius);
        box_along_columns(&half, grid, radius);
    }
    grid_free(&half);
}

void grid_median(Grid *grid, int radius)
{
    Grid before = grid_copy(grid);
    float window[MEDIAN_SIDE * MEDIAN_SIDE] = {0};
    for (int y = 0; y < grid->height; y++)
        for (int x = 0; x < grid->width; x++) {
            int count = 0;
            for (int dy = -radius; dy <= radius; dy++) {
                const float *row = grid_row(&before, index_within(y + dy, grid->height));
                for (int dx = -radius; dx <= radius; dx++)
                    window[count++] = row[index_within(x + dx, grid->width)];
            }
            grid_row(grid, y)[x] = quantile_of(window, (size_t)count, 0.5);
        }
    grid_free(&before);
}

Grid grid_enlarge(const Grid *grid, int factor, int width, int height)
{
    Grid large = grid_create(width, height, 0);
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++)
            grid_row(&large, y)[x] =
                grid_sample(grid, (x + 0.5) / factor - 0.5, (y + 0.5) / factor - 0.5);
    return large;
}

static float lesser(float a, float b)
{
    return a < b ? a : b;
}

static void spread_into_row(float *row, const float *from, int width)
{
    for (int x = 0; x < width; x++) {
        float beside = lesser(from[x - (x > 0)], from[x + (x + 1 < width)]);
        row[x] = lesser(row[x], lesser(from[x] + 1, beside + (float)M_SQRT2));
    }
}

void grid_spread_distance(Grid *grid)
{
    for (int y = 0; y < grid->height; y++) {
        float *row = grid_row(grid, y);
        if (y > 0)
            spread_into_row(row, row - grid->width, grid->width);
        for (int x = 1; x < grid->width; x++)
            row[x] = lesser(row[x], row[x - 1] + 1);
    }
    for (int y = grid->height - 1; y >= 0; y--) {
        float *row = grid_row(grid, y);
        if (y + 1 < grid->height)
            spread_into_row(row, row + grid->width, grid->width);
        for (int x = grid->width - 2; x >= 0; x--)
            row[x] = lesser(row[x], row[x + 1] + 1);
    }
}
