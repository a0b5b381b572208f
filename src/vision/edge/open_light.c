#include "vision/edge/open_light.h"

#include "base/median.h"
#include "vision/edge/edge_ring.h"
#include "vision/outline/outline_mask.h"

/* Blur and lit walls reach no further from an edge than this, and a few cells. */
#define CLEAR_MM 1.2
/* The light in a hole differs from all that round its patch by less than this share: as a change
 * since the empty table's photo, and without that photo, when lamps and lens add their own. */
#define LIKE_EMPTY_SHARE 0.05F
#define LIKE_TABLE_SHARE 0.1F
/* Leaves out stains and shadows beside the patch, and dust in the hole. */
#define DIM_QUANTILE 0.1
#define BRIGHT_QUANTILE 0.75
/* A reflection's rim changes the light by this share, and by several times as much as it varies on
 * each side. It lies within this distance. */
#define LEAST_STEP_SHARE 0.07F
#define STEP_OVER_UNEVENNESS 3.0F
#define FARTHEST_RIM_MM 20.0
enum { LEAST_CLEAR_CELLS = 3, TANGENT_CELLS = 3, RING_SAMPLES = 48, LEAST_SAMPLES = 8 };
enum { LEVEL_CELLS = 4, RIM_CELLS = 3, MOST_RAY_CELLS = 200 };

static float cell_light(const TableView *view, const TablePhoto *photo, int x, int y)
{
    return view->tone.linear[image_row(&photo->cells, y)[x]];
}

/* The light of a cell, over the empty table's if there is one. NAN outside the picture. */
static float level_at(const TableView *view, int x, int y)
{
    if (x < 0 || y < 0 || x >= view->photo.cells.width || y >= view->photo.cells.height)
        return NAN;
    return cell_light(view, &view->photo, x, y) /
           (table_has_empty(view) ? cell_light(view, &view->empty, x, y) + 1e-6F : 1);
}

/* NAN unless all is light for two cells round. The mask shows the wiped surround as light too. */
static float open_level(const TableView *view, const Image *mask, Vec2 cell)
{
    int x = (int)lround(cell.x), y = (int)lround(cell.y);
    if (x < 2 || y < 2 || x + 2 >= mask->width || y + 2 >= mask->height)
        return NAN;
    for (int i = 0; i < 9; i++) {
        int near_x = x + 2 * (i % 3 - 1), near_y = y + 2 * (i / 3 - 1);
        if (image_row(mask, near_y)[near_x] < MASK_THRESHOLD ||
            255 * table_cell_share(view, &view->photo, near_x, near_y) < MASK_THRESHOLD)
            return NAN;
    }
    return level_at(view, x, y);
}

static double clear_cells(const TableView *view, int gap_cells)
{
    return fmax(CLEAR_MM / table_cell_mm(view), LEAST_CLEAR_CELLS) + gap_cells;
}

typedef struct {
    float values[RING_SAMPLES];
    size_t count;
} RingLevels;

/* On the light side of a ring, or on the dark side when `out_cells` is under 0. */
static RingLevels levels_beside(const TableView *view, const Image *mask, const Points *ring,
                                double out_cells)
{
    RingLevels levels = {0};
    for (size_t i = 0; i < ring->count; i += 1 + ring->count / RING_SAMPLES) {
        Vec2 back = vec2_sub(ring->items[ring_step(i, -TANGENT_CELLS, ring->count)],
                             ring->items[ring_step(i, TANGENT_CELLS, ring->count)]);
        Vec2 at = vec2_step(ring->items[i], vec2_unit(vec2_left(back)), out_cells);
        float level = out_cells > 0 ? open_level(view, mask, at)
                                    : level_at(view, (int)lround(at.x), (int)lround(at.y));
        if (!isnan(level))
            levels.values[levels.count++] = level;
    }
    return levels;
}

bool open_light_differs(const TableView *view, const Image *mask, const Points *outer,
                        const Points *hole, int gap_cells)
{
    double out_cells = clear_cells(view, gap_cells);
    RingLevels within = levels_beside(view, mask, hole, out_cells);
    if (within.count < LEAST_SAMPLES)
        return false;
    RingLevels table = levels_beside(view, mask, outer, 2 * out_cells);
    if (table.count < LEAST_SAMPLES)
        return false;
    float like = table_has_empty(view) ? LIKE_EMPTY_SHARE : LIKE_TABLE_SHARE;
    if (quantile_of(within.values, within.count, 0.5) >
        (1 + like) * quantile_of(table.values, table.count, 1))
        return true;
    /* The leather shades a hole from the room's light, which shows on the leather itself. */
    RingLevels leather = levels_beside(view, mask, hole, -out_cells);
    float room = quantile_of(leather.values, leather.count, DIM_QUANTILE);
    return quantile_of(within.values, within.count, BRIGHT_QUANTILE) + room <
           (1 - like) * quantile_of(table.values, table.count, DIM_QUANTILE);
}

static float mean_and_range(const float *levels, float *range)
{
    float least = levels[0], most = least, sum = 0;
    for (int i = 0; i < LEVEL_CELLS; i++) {
        least = fminf(least, levels[i]);
        most = fmaxf(most, levels[i]);
        sum += levels[i];
    }
    *range = most - least;
    return sum / LEVEL_CELLS;
}

bool open_light_steps(const TableView *view, const Image *mask, Vec2 cell, Vec2 to_light,
                      int gap_cells)
{
    float levels[MOST_RAY_CELLS];
    int most = (int)fmin(FARTHEST_RIM_MM / table_cell_mm(view), MOST_RAY_CELLS);
    double first = clear_cells(view, gap_cells);
    for (int i = 0; i < most; i++) {
        levels[i] = open_level(view, mask, vec2_step(cell, to_light, first + i));
        if (isnan(levels[i]))
            return false;
        if (i + 1 < 2 * LEVEL_CELLS + RIM_CELLS)
            continue;
        float near_range, far_range;
        float near = mean_and_range(levels + i + 1 - 2 * LEVEL_CELLS - RIM_CELLS, &near_range);
        float far = mean_and_range(levels + i + 1 - LEVEL_CELLS, &far_range);
        if (fabsf(near - far) > fmaxf(LEAST_STEP_SHARE * far,
                                      STEP_OVER_UNEVENNESS * fmaxf(near_range, far_range)) &&
            fabsf(levels[0] - near) < fabsf(near - far) / 2)
            return true;
    }
    return false;
}
