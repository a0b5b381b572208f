/* A rectangle of numbers on square cells: brightness, heights or distances. Row 0 is the bottom
 * one, so that Y runs up as it does on the machine. */
#pragma once

#include <stddef.h>

typedef struct {
    int width, height;
    float *values;
} Grid;

/* Heights in mm. Node (0, 0) lies at X0 Y0, and the surface is bilinear between nodes. */
typedef struct {
    Grid grid;
    double pitch_mm;
} HeightMap;

Grid grid_create(int width, int height, float value);
Grid grid_copy(const Grid *grid);
void grid_free(Grid *grid);

static inline size_t grid_count(const Grid *grid)
{
    return (size_t)grid->width * (size_t)grid->height;
}

static inline int grid_longer_side(const Grid *grid)
{
    return grid->width > grid->height ? grid->width : grid->height;
}

static inline float *grid_row(const Grid *grid, int y)
{
    return grid->values + (size_t)y * (size_t)grid->width;
}

static inline int index_within(int index, int count)
{
    if (index < 0)
        return 0;
    return index < count ? index : count - 1;
}

static inline float grid_at(const Grid *grid, int x, int y)
{
    return grid_row(grid, y)[x];
}

/* Bilinear between nodes; beyond the edge, the nearest value on it. */
float grid_sample(const Grid *grid, double x, double y);

float grid_max(const Grid *grid);
float grid_min(const Grid *grid);
void grid_scale(Grid *grid, float factor);
void grid_add(Grid *grid, float amount);

/* The grid with `margin` more nodes of `value` on each side, or with that many taken off. */
Grid grid_pad(const Grid *grid, int margin, float value);
Grid grid_crop(const Grid *grid, int margin);
