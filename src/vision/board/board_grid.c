/* Grows a grid outwards from one square. Each new corner is predicted from those next to it, so the
 * grid follows perspective and distortion, and must be joined to them by edges, so clutter stays
 * out. */
#include "vision/board/board_grid.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

enum { NONE = -1, NEIGHBOURS = 12, BORDER = 2, SPARE_CORNERS = 24 };
static const double LARGEST_SQUARE_PX = 70; /* Larger ones are found in a smaller picture. */
static const double TOLERANCE = 0.33;       /* of a square, between prediction and corner */
static const double LEAST_SINE =
    0.5; /* between a square's sides: 30 degrees, in the steepest view */
static const double WELL_FILLED = 2.0 / 3; /* of the fullest line; a line with fewer is of strays */

typedef struct {
    const Saddles *saddles;
    int side;    /* The lattice is square, with the seed in its middle and an empty border. */
    int *nodes;  /* a saddle or NONE */
    int *filled; /* the nodes that hold a saddle, oldest first */
    int count;
    int *seed_of; /* per saddle: 1 + the seed of the last grid that took it */
    int seed;
} CornerLattice;

static Vec2 position(const CornerLattice *grid, int node)
{
    return grid->saddles->items[grid->nodes[node]].at;
}

static void place(CornerLattice *grid, int node, int saddle)
{
    grid->nodes[node] = saddle;
    grid->filled[grid->count++] = node;
    grid->seed_of[saddle] = grid->seed + 1;
}

static bool is_open(const CornerLattice *grid, int node)
{
    int x = node % grid->side;
    int y = node / grid->side;
    return x >= BORDER && y >= BORDER && x < grid->side - BORDER && y < grid->side - BORDER &&
           grid->nodes[node] == NONE;
}

/* Completes a parallelogram where there is one, or else continues the line. */
static bool predict(const CornerLattice *grid, int from, int step, Vec2 *predicted)
{
    int aside = abs(step) == 1 ? grid->side : 1;
    for (int beside = from - aside; beside <= from + aside; beside += 2 * aside) {
        if (grid->nodes[beside] != NONE && grid->nodes[beside + step] != NONE) {
            *predicted = vec2_add(position(grid, from),
                                  vec2_sub(position(grid, beside + step), position(grid, beside)));
            return true;
        }
    }
    if (grid->nodes[from - step] == NONE)
        return false;
    *predicted = vec2_sub(vec2_scale(position(grid, from), 2), position(grid, from - step));
    return true;
}

static void extend(CornerLattice *grid, int from, int step)
{
    Vec2 predicted;
    if (!is_open(grid, from + step) || !predict(grid, from, step, &predicted))
        return;
    double reach = TOLERANCE * vec2_distance(predicted, position(grid, from));
    int saddle = NONE;
    if (saddles_near(grid->saddles, predicted, reach, &saddle, 1) == 1 &&
        grid->seed_of[saddle] != grid->seed + 1 &&
        saddles_adjacent(grid->saddles, grid->nodes[from], saddle))
        place(grid, from + step, saddle);
}

/* Places the seed and its two nearest neighbours that do not lie in one line. */
static bool plant(CornerLattice *grid)
{
    const Saddles *saddles = grid->saddles;
    Vec2 origin = saddles->items[grid->seed].at;
    int near[NEIGHBOURS];
    int count = saddles_near(saddles, origin, LARGEST_SQUARE_PX, near, NEIGHBOURS);
    int middle = grid->side / 2 * (grid->side + 1);
    place(grid, middle, grid->seed);
    for (int i = 1; i < count && grid->count < 3; i++) {
        if (!saddles_adjacent(saddles, grid->seed, near[i]))
            continue;
        if (grid->count == 1) {
            place(grid, middle + 1, near[i]);
            continue;
        }
        Vec2 first = vec2_sub(position(grid, middle + 1), origin);
        Vec2 second = vec2_sub(saddles->items[near[i]].at, origin);
        if (fabs(vec2_cross(first, second)) > LEAST_SINE * vec2_length(first) * vec2_length(second))
            place(grid, middle + grid->side, near[i]);
    }
    return grid->count == 3;
}

static void grow(CornerLattice *grid)
{
    const int steps[4] = {1, grid->side, -1, -grid->side};
    for (int before = 0; before < grid->count;) {
        before = grid->count;
        for (int i = 0; i < grid->count; i++) {
            for (int k = 0; k < 4; k++)
                extend(grid, grid->filled[i], steps[k]);
        }
    }
}

/* To the next node along a line, or from the one before; zero when it has neither. */
static Vec2 side_at(const CornerLattice *grid, int node, int step)
{
    if (grid->nodes[node + step] != NONE)
        return vec2_sub(position(grid, node + step), position(grid, node));
    if (grid->nodes[node - step] != NONE)
        return vec2_sub(position(grid, node), position(grid, node - step));
    return vec2(0, 0);
}

/* Takes out the nodes at which four squares do not meet, so that they make no rows of their own. */
static void prune(CornerLattice *grid)
{
    bool *stray = NEW(bool, (size_t)grid->count);
    for (int i = 0; i < grid->count; i++) {
        int node = grid->filled[i];
        stray[i] = !saddles_amid_squares(grid->saddles, grid->nodes[node], side_at(grid, node, 1),
                                         side_at(grid, node, grid->side));
    }
    int kept = 0;
    for (int i = 0; i < grid->count; i++) {
        if (stray[i])
            grid->nodes[grid->filled[i]] = NONE;
        else
            grid->filled[kept++] = grid->filled[i];
    }
    grid->count = kept;
    free(stray);
}

/* The lattice lines along one axis that hold more than a few strays: how many, and the first. */
static int well_filled_lines(const CornerLattice *grid, int step, int *first)
{
    int *counts = memory_new((size_t)grid->side, sizeof *counts);
    int fullest = 0;
    for (int i = 0; i < grid->count; i++) {
        int count = ++counts[grid->filled[i] / step % grid->side];
        fullest = count > fullest ? count : fullest;
    }
    int lines = 0;
    for (int line = grid->side - 1; line >= 0; line--) {
        if (counts[line] > WELL_FILLED * fullest) {
            *first = line;
            lines++;
        }
    }
    free(counts);
    return lines;
}

static bool harvest(const CornerLattice *grid, int columns, int rows, Vec2 *corners,
                    GridSighting *largest)
{
    int left = 0;
    int top = 0;
    int width = well_filled_lines(grid, 1, &left);
    int height = well_filled_lines(grid, grid->side, &top);
    if (grid->count > largest->corners)
        *largest = (GridSighting){grid->count, width > height ? width : height,
                                  width > height ? height : width};
    bool upright = width == columns && height == rows;
    if (!upright && (width != rows || height != columns))
        return false;
    for (int i = 0; i < columns * rows; i++) {
        int x = upright ? i % columns : i / columns;
        int y = upright ? i / columns : i % columns;
        int node = (top + y) * grid->side + left + x;
        if (grid->nodes[node] == NONE)
            return false;
        corners[i] = position(grid, node);
    }
    return true;
}

bool board_grid_find(const Saddles *saddles, int columns, int rows, Vec2 *corners,
                     GridSighting *largest)
{
    /* Room for a board larger than the one expected, so that its true size can be reported. */
    int side = 2 * ((columns > rows ? columns : rows) + SPARE_CORNERS + BORDER);
    size_t nodes = (size_t)side * (size_t)side;
    CornerLattice grid = {.saddles = saddles, .side = side};
    grid.nodes = memory_new(nodes, sizeof *grid.nodes);
    grid.filled = memory_new(nodes, sizeof *grid.filled);
    grid.seed_of = memory_new((size_t)saddles->count + 1, sizeof *grid.seed_of);
    memset(grid.nodes, NONE, nodes * sizeof *grid.nodes);
    bool found = false;
    for (; grid.seed < saddles->count && !found; grid.seed++) {
        if (grid.seed_of[grid.seed] != 0)
            continue;
        if (plant(&grid)) {
            grow(&grid);
            /* A grid of the right size is taken as it is: a shadow can fail a true corner too. */
            found = harvest(&grid, columns, rows, corners, &(GridSighting){0});
            prune(&grid);
            found = harvest(&grid, columns, rows, corners, largest) || found;
        }
        while (grid.count > 0)
            grid.nodes[grid.filled[--grid.count]] = NONE;
    }
    free(grid.nodes);
    free(grid.filled);
    free(grid.seed_of);
    return found;
}
