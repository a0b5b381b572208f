/* Median, change of size and distance over grids. */
#include "geometry/grid/grid_filter.h"

#include "base/median.h"
#include "base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MEDIAN_SIDE = 2 * GRID_MEDIAN_MAX_RADIUS + 1 };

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
