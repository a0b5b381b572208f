#include "sim/grbl/grbl_planner.h"

#include <math.h>
#include <string.h>

static int slot(const Planner *planner, int index)
{
    return (planner->first + index) % PLANNER_MOST_BLOCKS;
}

const PlannerBlock *planner_current(const Planner *planner)
{
    return planner->count ? &planner->blocks[planner->first] : NULL;
}

static double cruise_speed(const Planner *planner, const PlannerBlock *block)
{
    if (block->rapid)
        return block->top_mm_s * planner->rapid_scale;
    double feed = block->feed_mm_s * (block->fixed_feed ? 1 : planner->feed_scale);
    return fmax(1.0 / 60, fmin(block->top_mm_s, feed));
}

static void look_ahead(Planner *planner)
{
    double speed = 0;
    for (int i = planner->count - 1; i > 0; i--) {
        const PlannerBlock *block = &planner->blocks[slot(planner, i)];
        speed = sqrt(speed * speed + 2 * block->acceleration_mm_s2 * block->left_mm);
        speed = fmin(fmin(speed, block->corner_mm_s), cruise_speed(planner, block));
        speed = fmin(speed, cruise_speed(planner, &planner->blocks[slot(planner, i - 1)]));
    }
    planner->exit_mm_s = speed;
}

/* The most along a direction that keeps every axis within its own limit. */
static double limit_along(const double direction[AXIS_COUNT], const double limits[AXIS_COUNT])
{
    double most = INFINITY;
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        if (direction[axis] != 0)
            most = fmin(most, limits[axis] / fabs(direction[axis]));
    return most;
}

/* The speed round a circle that touches both legs and misses the corner by junction_mm. */
static double corner_speed(const double *in, const double *out, const PlannerLimits *limits)
{
    double change[AXIS_COUNT], size = axes_distance(in, out);
    if (size < 0.0014)
        return INFINITY;
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        change[axis] = (out[axis] - in[axis]) / size;
    double half_cosine = sqrt(fmax(0, 1 - size * size / 4));
    double radius = limits->junction_mm * half_cosine / (1 - half_cosine);
    return sqrt(limit_along(change, limits->acceleration_mm_s2) * radius);
}

void planner_add(Planner *planner, PlannerBlock block, const PlannerLimits *limits)
{
    const PlannerBlock *last =
        planner->count ? &planner->blocks[slot(planner, planner->count - 1)] : NULL;
    const double *from = last ? last->to_mm : planner->position_mm;
    block.left_mm = axes_distance(from, block.to_mm);
    if (!(block.left_mm > 1e-6))
        return;
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        block.direction[axis] = (block.to_mm[axis] - from[axis]) / block.left_mm;
    block.top_mm_s = limit_along(block.direction, limits->rate_mm_s);
    block.acceleration_mm_s2 = limit_along(block.direction, limits->acceleration_mm_s2);
    block.corner_mm_s = last ? corner_speed(last->direction, block.direction, limits) : 0;
    planner->blocks[slot(planner, planner->count++)] = block;
    look_ahead(planner);
}

void planner_clear(Planner *planner)
{
    planner->count = 0;
    planner->speed_mm_s = planner->exit_mm_s = 0;
}

void planner_set_scales(Planner *planner, double feed_scale, double rapid_scale)
{
    planner->feed_scale = feed_scale;
    planner->rapid_scale = rapid_scale;
    look_ahead(planner);
}

bool planner_ends_within(const Planner *planner, double length_mm)
{
    for (int i = 0; i < planner->count && length_mm >= 0; i++)
        length_mm -= planner->blocks[slot(planner, i)].left_mm;
    return length_mm >= 0;
}

/* A stretch of constant acceleration. */
typedef struct {
    double acceleration_mm_s2, seconds;
} Ramp;

static Ramp next_ramp(const Planner *planner, const PlannerBlock *block, bool braking)
{
    const double close = 1e-7;
    double speed = planner->speed_mm_s, rate = block->acceleration_mm_s2;
    double exit = planner->exit_mm_s, cruise = cruise_speed(planner, block);
    double spare_mm = block->left_mm - (speed * speed - exit * exit) / (2 * rate);
    double end_braked = sqrt(fmax(0, speed * speed - 2 * rate * block->left_mm));
    if (braking || spare_mm < close)
        return (Ramp){-rate, (speed - end_braked) / rate};
    if (speed > cruise + close)
        return (Ramp){-rate, (speed - fmax(cruise, end_braked)) / rate};
    if (speed > cruise - close)
        return (Ramp){0, fmin(spare_mm, block->left_mm) / speed};
    double peak = sqrt(speed * speed + rate * fmin(spare_mm, 2 * block->left_mm));
    return (Ramp){rate, (fmin(peak, cruise) - speed) / rate};
}

static void finish_block(Planner *planner)
{
    memcpy(planner->position_mm, planner->blocks[planner->first].to_mm,
           sizeof planner->position_mm);
    planner->first = slot(planner, 1);
    if (--planner->count == 0)
        planner->speed_mm_s = 0;
    look_ahead(planner);
}

double planner_run(Planner *planner, double seconds, bool braking)
{
    PlannerBlock *block = &planner->blocks[planner->first];
    /* A block has at most four ramps; the bound keeps absurd settings from hanging the loop. */
    for (int ramps = 0; seconds > 0 && planner->count && ramps < 8; ramps++) {
        if (braking && planner->speed_mm_s == 0)
            break;
        Ramp ramp = next_ramp(planner, block, braking);
        double used = fmin(seconds, ramp.seconds);
        double step = (planner->speed_mm_s + ramp.acceleration_mm_s2 * used / 2) * used;
        planner->speed_mm_s += ramp.acceleration_mm_s2 * used;
        if (planner->speed_mm_s < 1e-9)
            planner->speed_mm_s = 0;
        block->left_mm -= step;
        seconds -= used;
        for (int axis = 0; axis < AXIS_COUNT; axis++)
            planner->position_mm[axis] += block->direction[axis] * step;
        if (block->left_mm < 2e-7) {
            finish_block(planner);
            return seconds;
        }
    }
    return 0;
}
