/* What a machine is to do, step by step: the one form that every job plans, and that the verifier,
 * the writers, the preview and the time estimate read. */
#pragma once

#include "geometry/shape.h"

typedef enum { STEP_RAPID, STEP_LINE, STEP_ARC_CW, STEP_ARC_CCW, STEP_ACTION, STEP_DWELL } StepKind;

/* Each is written as the lines of the gcode.* setting of the same name. */
typedef enum {
    TOOL_TIP_UP,
    TOOL_TIP_DOWN,
    TOOL_INK_ON,
    TOOL_INK_OFF,
    TOOL_SPIN_ON, /* the felt tip's motor, or a spindle */
    TOOL_SPIN_OFF,
    TOOL_BEAM_ON,
    TOOL_BEAM_OFF,
} ToolAction;

typedef struct {
    StepKind kind;
    ToolAction action; /* STEP_ACTION */
    Vec3 to;           /* where the tool is after the step, of any kind */
    Vec2 centre;       /* arcs, absolute; an arc that ends where it starts is a whole circle */
    double feed_mm_s;  /* lines and arcs */
    double dwell_s;    /* STEP_DWELL */
    bool working;      /* a move that dyes, draws or cuts, as against travel */
    int edge;          /* the edge, stroke, part or layer that it belongs to, from 1; or 0 */
} Step;

typedef struct {
    Vec3 start;
    bool has_z; /* moves carry Z (a relief); otherwise Z is 0 and tool actions do the lifting */
    ARRAY(Step) steps;
    bool working; /* copied into each move as it is added */
    int edge;     /* copied into each step as it is added */
} Toolpath;

void toolpath_rapid(Toolpath *path, Vec2 to);
void toolpath_line(Toolpath *path, Vec2 to, double feed_mm_s);
void toolpath_arc(Toolpath *path, Vec2 to, Vec2 centre, bool clockwise, double feed_mm_s);
void toolpath_rapid_3d(Toolpath *path, Vec3 to);
void toolpath_line_3d(Toolpath *path, Vec3 to, double feed_mm_s);
void toolpath_action(Toolpath *path, ToolAction action);
/* Adds nothing for zero seconds. */
void toolpath_dwell(Toolpath *path, double seconds);

/* Where step `index` starts; steps.count gives the end of the path. */
Vec3 toolpath_before(const Toolpath *path, size_t index);
Vec3 toolpath_end(const Toolpath *path);
/* Of everything that it passes, the bulges of arcs included. */
Box toolpath_bounds(const Toolpath *path);
Toolpath toolpath_copy(const Toolpath *path);
void toolpath_free(Toolpath *path);

bool step_moves(const Step *step);
bool step_is_arc(const Step *step);
/* Of an arc; negative when clockwise. */
double step_sweep_rad(const Step *step, Vec3 from);
double step_length_mm(const Step *step, Vec3 from);
/* `share` runs from 0 at `from` to 1 at the step's end. */
Vec3 step_point(const Step *step, Vec3 from, double share);
Box step_bounds(const Step *step, Vec3 from);
/* Adds the points after `from` of a line that stays within `tolerance_mm` of the step. */
void step_flatten(const Step *step, Vec3 from, double tolerance_mm, Points *points);
