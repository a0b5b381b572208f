/* The simulated controller's look-ahead and its motors. Every block is entered slowly enough for
 * its corner, and for the machine to stop within the blocks that are queued. */
#pragma once

#include "format/gcode/gcode_move.h"

enum { PLANNER_MOST_BLOCKS = 100 };

typedef struct {
    double rate_mm_s[AXIS_COUNT], acceleration_mm_s2[AXIS_COUNT], junction_mm;
} PlannerLimits;

typedef struct {
    double to_mm[AXIS_COUNT], direction[AXIS_COUNT];
    double left_mm, feed_mm_s, top_mm_s, corner_mm_s, acceleration_mm_s2;
    bool rapid, fixed_feed;
} PlannerBlock;

typedef struct {
    PlannerBlock blocks[PLANNER_MOST_BLOCKS];
    int capacity, first, count;
    double position_mm[AXIS_COUNT], speed_mm_s;
    double feed_scale, rapid_scale;
    double exit_mm_s; /* of the first block */
} Planner;

const PlannerBlock *planner_current(const Planner *planner);
/* Takes to_mm, feed_mm_s and the two flags of `block`. There must be room. */
void planner_add(Planner *planner, PlannerBlock block, const PlannerLimits *limits);
void planner_clear(Planner *planner);
void planner_set_scales(Planner *planner, double feed_scale, double rapid_scale);
/* Whether no more than this length is queued. */
bool planner_ends_within(const Planner *planner, double length_mm);
/* Moves until the time is used or a block ends, and returns the time left over. */
double planner_run(Planner *planner, double seconds, bool braking);
