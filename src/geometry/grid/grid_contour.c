/* Walks from one low node's high side to the next, keeping the low nodes on the left. */
#include "geometry/grid/grid_contour.h"

#include "geometry/grid/crack_walk.h"

typedef struct {
    const Grid *grid;
    float level;
    bool *left_side_done;
} Walk;

static bool on_grid(const Grid *grid, int x, int y)
{
    return x >= 0 && y >= 0 && x < grid->width && y < grid->height;
}

static bool is_low(const void *area, int x, int y)
{
    const Walk *walk = area;
    return on_grid(walk->grid, x, y) && grid_at(walk->grid, x, y) <= walk->level;
}

static Vec2 level_between(const Walk *walk, int x, int y, int dx, int dy)
{
    if (!on_grid(walk->grid, x + dx, y + dy))
        return vec2(x, y);
    float low = grid_at(walk->grid, x, y);
    double share = (walk->level - low) / (grid_at(walk->grid, x + dx, y + dy) - low);
    return vec2(x + share * dx, y + share * dy);
}

static Stroke walk_round(const Walk *walk, int x, int y)
{
    Stroke ring = {.closed = true};
    for (Crack at = {x, y, -1, 0};; at = crack_next(at, CORNERS_PART, is_low, walk)) {
        bool *done = &walk->left_side_done[(size_t)at.y * (size_t)walk->grid->width + (size_t)at.x];
        if (at.side_x == -1 && *done)
            return ring;
        *done = *done || at.side_x == -1;
        ARRAY_PUSH(&ring.points, level_between(walk, at.x, at.y, at.side_x, at.side_y));
    }
}

void grid_contours(const Grid *grid, float level, Strokes *contours)
{
    Walk walk = {grid, level, NEW(bool, grid_count(grid))};
    for (int y = 0; y < grid->height; y++) {
        const float *row = grid_row(grid, y);
        const bool *done = walk.left_side_done + (size_t)y * (size_t)grid->width;
        for (int x = 0; x < grid->width; x++)
            if (row[x] <= level && (x == 0 || row[x - 1] > level) && !done[x])
                ARRAY_PUSH(contours, walk_round(&walk, x, y));
    }
    free(walk.left_side_done);
}

void grid_contours_downwards(const Grid *grid, float spacing, Strokes *contours)
{
    Walk walk = {grid, 0, NEW(bool, grid_count(grid))};
    for (int y = 0; y < grid->height; y++) {
        const float *row = grid_row(grid, y);
        const bool *done = walk.left_side_done + (size_t)y * (size_t)grid->width;
        int passed = 0; /* levels at or above the node before */
        for (int x = 1; x < grid->width; x++) {
            walk.level = (float)-(passed + 1) * spacing;
            if (row[x] <= walk.level && !done[x])
                ARRAY_PUSH(contours, walk_round(&walk, x, y));
            if (row[x] <= walk.level)
                passed++;
            else if (passed > 0 && row[x] > (float)-passed * spacing)
                passed--;
        }
    }
    free(walk.left_side_done);
}
