/* Making, reading and trimming grids. */
#include "geometry/grid/grid.h"

#include "base/bilinear.h"
#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

Grid grid_create(int width, int height, float value)
{
    Grid grid = {width, height, NULL};
    grid.values = memory_new(grid_count(&grid), sizeof *grid.values);
    for (size_t i = 0; i < grid_count(&grid); i++)
        grid.values[i] = value;
    return grid;
}

Grid grid_copy(const Grid *grid)
{
    return grid_crop(grid, 0);
}

void grid_free(Grid *grid)
{
    free(grid->values);
    *grid = (Grid){0};
}

float grid_sample(const Grid *grid, double x, double y)
{
    Bilinear at = bilinear_at(grid->width, grid->height, x, y);
    return (float)BILINEAR_READ(grid->values, at);
}

float grid_max(const Grid *grid)
{
    float most = grid->values[0];
    for (size_t i = 1; i < grid_count(grid); i++)
        most = grid->values[i] > most ? grid->values[i] : most;
    return most;
}

float grid_min(const Grid *grid)
{
    float least = grid->values[0];
    for (size_t i = 1; i < grid_count(grid); i++)
        least = grid->values[i] < least ? grid->values[i] : least;
    return least;
}

void grid_scale(Grid *grid, float factor)
{
    for (size_t i = 0; i < grid_count(grid); i++)
        grid->values[i] *= factor;
}

void grid_add(Grid *grid, float amount)
{
    for (size_t i = 0; i < grid_count(grid); i++)
        grid->values[i] += amount;
}

Grid grid_pad(const Grid *grid, int margin, float value)
{
    Grid padded = grid_create(grid->width + 2 * margin, grid->height + 2 * margin, value);
    for (int y = 0; y < grid->height; y++)
        memcpy(grid_row(&padded, y + margin) + margin, grid_row(grid, y),
               (size_t)grid->width * sizeof(float));
    return padded;
}

Grid grid_crop(const Grid *grid, int margin)
{
    Grid cropped = grid_create(grid->width - 2 * margin, grid->height - 2 * margin, 0);
    for (int y = 0; y < cropped.height; y++)
        memcpy(grid_row(&cropped, y), grid_row(grid, y + margin) + margin,
               (size_t)cropped.width * sizeof(float));
    return cropped;
}
