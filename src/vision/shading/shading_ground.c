/* The ground is found by flooding from the picture's edge, so that an eye or a highlight inside the
 * object stays part of it. */
#include "vision/shading/shading_ground.h"

#include <math.h>

#include "base/array.h"
#include "base/median.h"
#include "geometry/grid/grid_filter.h"

/* Shares of white, in linear light. An edge lighter than LIGHTEST_DARK is scenery, not ground. */
static const float BLACK = 0.02F, LIGHTEST_DARK = 0.2F, OFF_WHITE = 0.15F;
/* A dark ground has folds and noise up to twice its usual level, but no more than this above it. */
static const float MOST_GROUND_SPREAD = 0.08F;
/* So much of the picture's edge shows the ground, if there is one. */
static const double EDGE_SHARE = 0.8;
/* The object's outermost pixels are mixed with a light ground, and would pass for level ledges. */
static const float FRINGE_PX = 1.5F;

/* Of the largest object's area. */
static const double SPECK_SHARE = 0.01;

/* Returns how many pixels it marked. */
static size_t flood(Grid *padded, int start, float level, Ints *stack)
{
    float *values = padded->values;
    size_t marked = 0;
    values[start] = -1;
    ARRAY_PUSH(stack, start);
    for (; stack->count > 0; marked++) {
        int at = stack->items[--stack->count];
        const int beside[] = {at + padded->width, at - padded->width, at + 1, at - 1};
        for (int i = 0; i < 4; i++)
            if (values[beside[i]] >= 0 && values[beside[i]] < level) {
                values[beside[i]] = -1;
                ARRAY_PUSH(stack, beside[i]);
            }
    }
    return marked;
}

static bool within_of_edge(const Grid *grid, int x, int y, int nodes)
{
    return x < nodes || y < nodes || x >= grid->width - nodes || y >= grid->height - nodes;
}

void shading_mark_ground(Grid *padded, float level)
{
    Ints stack = {0};
    for (int y = 0, pixel = 0; y < padded->height; y++)
        for (int x = 0; x < padded->width; x++, pixel++) {
            float value = padded->values[pixel];
            if (value < 0)
                padded->values[pixel] = -1;
            else if (value < level && within_of_edge(padded, x, y, 2))
                flood(padded, pixel, level, &stack);
        }
    ARRAY_FREE(&stack);
}

void shading_drop_specks(Grid *padded)
{
    Grid unseen = grid_copy(padded);
    Ints stack = {0}, starts = {0};
    Doubles areas = {0};
    double largest = 0;
    for (int pixel = 0; pixel < (int)grid_count(padded); pixel++)
        if (unseen.values[pixel] >= 0) {
            ARRAY_PUSH(&starts, pixel);
            ARRAY_PUSH(&areas, (double)flood(&unseen, pixel, INFINITY, &stack));
            largest = fmax(largest, ARRAY_LAST(&areas));
        }
    for (size_t i = 0; i < starts.count; i++)
        if (areas.items[i] < SPECK_SHARE * largest)
            flood(padded, starts.items[i], INFINITY, &stack);
    ARRAY_FREE(&stack);
    ARRAY_FREE(&starts);
    ARRAY_FREE(&areas);
    grid_free(&unseen);
}

static float edge_quantile(const Grid *picture, double share)
{
    ARRAY(float) edge = {0};
    for (int y = 0; y < picture->height; y++)
        for (int x = 0; x < picture->width; x++)
            if (within_of_edge(picture, x, y, 1))
                ARRAY_PUSH(&edge, grid_at(picture, x, y));
    float value = quantile_of(edge.items, edge.count, share);
    ARRAY_FREE(&edge);
    return value;
}

float shading_dark_level(const Grid *picture, float white)
{
    float edge = edge_quantile(picture, EDGE_SHARE) / white;
    return edge < LIGHTEST_DARK ? fmaxf(BLACK, edge + fminf(edge, MOST_GROUND_SPREAD)) : BLACK;
}

bool shading_ground_is_light(const Grid *picture)
{
    return edge_quantile(picture, 1 - EDGE_SHARE) > 1 - OFF_WHITE;
}

void shading_blacken_ground(Grid *picture, float share)
{
    Grid darkness = grid_pad(picture, 1, 2);
    grid_scale(&darkness, -1);
    grid_add(&darkness, 1);
    shading_mark_ground(&darkness, isnan(share) ? OFF_WHITE : share);
    Grid from_ground = grid_crop(&darkness, 1);
    for (size_t i = 0; i < grid_count(picture); i++)
        from_ground.values[i] = from_ground.values[i] < 0 ? 0 : 2 * FRINGE_PX;
    grid_spread_distance(&from_ground);
    for (size_t i = 0; i < grid_count(picture); i++)
        picture->values[i] = from_ground.values[i] < FRINGE_PX ? 0 : picture->values[i];
    grid_free(&from_ground);
    grid_free(&darkness);
}
