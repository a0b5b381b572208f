/* Conjugate gradients. Each step is guided by one multigrid cycle over blocks of 2 x 2 nodes, so
 * the number of steps hardly grows with the grid. */
#include "vision/lamps/springs.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/vectorised.h"

enum { MOST_LEVELS = 20, MOST_STEPS = 100, SIDE_OF_ONE_NODE = 3 };

/* The share of the first energy that may be left: heights are then right to about a thousandth. */
static const double ENERGY_LEFT = 1e-7;
/* A block has two springs side by side, but is twice as long. */
static const float BLOCK_STIFFNESS = 0.5F;

typedef struct {
    Springs springs; /* `load` is what the level is asked to balance */
    Grid give;       /* 1 over the sum of a node's springs, or 0 */
    Grid heights;
} SpringLevel;

Springs springs_create(int width, int height)
{
    return (Springs){grid_create(width, height, 0), grid_create(width, height, 0),
                     grid_create(width, height, 0), grid_create(width, height, 0)};
}

void springs_free(Springs *springs)
{
    grid_free(&springs->right);
    grid_free(&springs->up);
    grid_free(&springs->anchor);
    grid_free(&springs->load);
}

static int block_of(int node)
{
    return (node + 1) / 2;
}

static Springs in_blocks(const Springs *fine)
{
    int width = fine->load.width, height = fine->load.height;
    Springs coarse = springs_create(block_of(width - 2) + 2, block_of(height - 2) + 2);
    for (int y = 1; y < height - 1; y++)
        for (int x = 1; x < width - 1; x++) {
            int u = block_of(x), v = block_of(y);
            grid_row(&coarse.anchor, v)[u] += grid_at(&fine->anchor, x, y);
            if (x % 2 == 0)
                grid_row(&coarse.right, v)[u] += BLOCK_STIFFNESS * grid_at(&fine->right, x, y);
            if (y % 2 == 0)
                grid_row(&coarse.up, v)[u] += BLOCK_STIFFNESS * grid_at(&fine->up, x, y);
        }
    return coarse;
}

static SpringLevel level_of(Springs springs)
{
    int width = springs.load.width, height = springs.load.height;
    SpringLevel level = {springs, grid_create(width, height, 0), grid_create(width, height, 0)};
    for (int y = 1; y < height - 1; y++)
        for (int x = 1; x < width - 1; x++) {
            float sum = grid_at(&springs.anchor, x, y) + grid_at(&springs.right, x, y) +
                        grid_at(&springs.right, x - 1, y) + grid_at(&springs.up, x, y) +
                        grid_at(&springs.up, x, y - 1);
            grid_row(&level.give, y)[x] = sum > 0 ? 1 / sum : 0;
        }
    return level;
}

/* The force that holds each node of a row at its height. */
VECTORISED static void row_forces(const Springs *springs, const Grid *heights, int y,
                                  float *restrict forces)
{
    int width = heights->width;
    const float *z = grid_row(heights, y), *right = grid_row(&springs->right, y),
                *up = grid_row(&springs->up, y), *anchor = grid_row(&springs->anchor, y);
    for (int x = 1; x < width - 1; x++)
        forces[x] = anchor[x] * z[x] + right[x] * (z[x] - z[x + 1]) +
                    right[x - 1] * (z[x] - z[x - 1]) + up[x] * (z[x] - z[x + width]) +
                    up[x - width] * (z[x] - z[x - width]);
}

/* Balances the nodes of one colour of a chessboard. */
static void relax_row(SpringLevel *level, int y, int colour)
{
    int width = level->heights.width;
    float *z = grid_row(&level->heights, y);
    const float *right = grid_row(&level->springs.right, y), *up = grid_row(&level->springs.up, y),
                *load = grid_row(&level->springs.load, y), *give = grid_row(&level->give, y);
    for (int x = 1 + (y + colour) % 2; x < width - 1; x += 2)
        z[x] = give[x] * (load[x] + right[x] * z[x + 1] + right[x - 1] * z[x - 1] +
                          up[x] * z[x + width] + up[x - width] * z[x - width]);
}

/* The second colour follows one row behind, while that row is still in the cache. */
static void relax(SpringLevel *level, int first_colour)
{
    int last = level->heights.height - 2;
    for (int y = 1; y <= last + 1; y++) {
        if (y <= last)
            relax_row(level, y, first_colour);
        if (y > 1)
            relax_row(level, y - 1, 1 - first_colour);
    }
}

static void clear(Grid *grid)
{
    memset(grid->values, 0, grid_count(grid) * sizeof(float));
}

static void hand_down(const SpringLevel *fine, SpringLevel *coarse, float *forces)
{
    clear(&coarse->springs.load);
    for (int y = 1; y < fine->heights.height - 1; y++) {
        const float *load = grid_row(&fine->springs.load, y);
        float *blocks = grid_row(&coarse->springs.load, block_of(y));
        row_forces(&fine->springs, &fine->heights, y, forces);
        for (int x = 1; x < fine->heights.width - 1; x++)
            blocks[block_of(x)] += load[x] - forces[x];
    }
}

static void hand_up(const SpringLevel *coarse, SpringLevel *fine)
{
    for (int y = 1; y < fine->heights.height - 1; y++) {
        const float *blocks = grid_row(&coarse->heights, block_of(y));
        float *z = grid_row(&fine->heights, y);
        for (int x = 1; x < fine->heights.width - 1; x++)
            z[x] += blocks[block_of(x)];
    }
}

/* The way up mirrors the way down, as conjugate gradients need. */
static void cycle(SpringLevel *levels, int count, float *scratch_row)
{
    for (int i = 0; i < count; i++) {
        clear(&levels[i].heights);
        relax(&levels[i], 0);
        if (i + 1 < count)
            hand_down(&levels[i], &levels[i + 1], scratch_row);
    }
    for (int i = count - 2; i >= 0; i--) {
        hand_up(&levels[i + 1], &levels[i]);
        relax(&levels[i], 1);
    }
}

static double dot(const Grid *a, const Grid *b)
{
    enum { LANES = 8 };
    double sums[LANES] = {0}, sum = 0;
    size_t count = grid_count(a), i = 0;
    for (; i + LANES <= count; i += LANES)
        for (size_t k = 0; k < LANES; k++)
            sums[k] += a->values[i + k] * b->values[i + k];
    for (; i < count; i++)
        sum += a->values[i] * b->values[i];
    for (size_t k = 0; k < LANES; k++)
        sum += sums[k];
    return sum;
}

VECTORISED static void mix(Grid *into, float keep, const Grid *other, float share)
{
    float *restrict values = into->values;
    const float *restrict others = other->values;
    for (size_t i = 0, count = grid_count(into); i < count; i++)
        values[i] = keep * values[i] + share * others[i];
}

static Grid descend(SpringLevel *levels, int count)
{
    Grid *unbalanced = &levels->springs.load;
    int width = unbalanced->width, height = unbalanced->height;
    Grid heights = grid_create(width, height, 0), way = grid_create(width, height, 0),
         forces = grid_create(width, height, 0);
    float *scratch_row = NEW(float, (size_t)width);
    double first = 0, before = INFINITY;
    for (int step = 0; step < MOST_STEPS; step++) {
        cycle(levels, count, scratch_row);
        double energy = dot(unbalanced, &levels->heights);
        first = step ? first : energy;
        if (!(energy > ENERGY_LEFT * first))
            break;
        mix(&way, (float)(energy / before), &levels->heights, 1);
        for (int y = 1; y < height - 1; y++)
            row_forces(&levels->springs, &way, y, grid_row(&forces, y));
        float length = (float)(energy / dot(&way, &forces));
        mix(&heights, 1, &way, length);
        mix(unbalanced, 1, &forces, -length);
        before = energy;
    }
    free(scratch_row);
    grid_free(&way);
    grid_free(&forces);
    return heights;
}

Grid springs_settle(const Springs *springs)
{
    Springs finest = *springs;
    finest.load = grid_copy(&springs->load);
    SpringLevel levels[MOST_LEVELS];
    levels[0] = level_of(finest);
    int count = 1;
    for (; count < MOST_LEVELS && grid_longer_side(&levels[count - 1].give) > SIDE_OF_ONE_NODE;
         count++)
        levels[count] = level_of(in_blocks(&levels[count - 1].springs));
    Grid heights = descend(levels, count);
    grid_free(&finest.load);
    for (int i = 0; i < count; i++) {
        if (i > 0)
            springs_free(&levels[i].springs);
        grid_free(&levels[i].give);
        grid_free(&levels[i].heights);
    }
    return heights;
}

static void join_hole(const Grid *grid, int x, int y, Springs *springs)
{
    const int beside[][2] = {{x + 1, y}, {x, y + 1}, {x - 1, y}, {x, y - 1}};
    for (size_t i = 0; i < COUNT_OF(beside); i++) {
        int u = beside[i][0], v = beside[i][1];
        if (u < 0 || v < 0 || u >= grid->width || v >= grid->height)
            continue;
        if (!isnan(grid_at(grid, u, v))) {
            grid_row(&springs->anchor, y + 1)[x + 1] += 1;
            grid_row(&springs->load, y + 1)[x + 1] += grid_at(grid, u, v);
        } else if (u > x || v > y) {
            grid_row(u > x ? &springs->right : &springs->up, y + 1)[x + 1] = 1;
        }
    }
}

void springs_fill_holes(Grid *grid)
{
    Springs springs = springs_create(grid->width + 2, grid->height + 2);
    for (int y = 0; y < grid->height; y++)
        for (int x = 0; x < grid->width; x++)
            if (isnan(grid_at(grid, x, y)))
                join_hole(grid, x, y, &springs);
    Grid filled = springs_settle(&springs);
    for (int y = 0; y < grid->height; y++)
        for (int x = 0; x < grid->width; x++)
            if (isnan(grid_at(grid, x, y)))
                grid_row(grid, y)[x] = grid_at(&filled, x + 1, y + 1);
    grid_free(&filled);
    springs_free(&springs);
}
