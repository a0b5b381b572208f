/* Measures a finished trace program against the strokes, both ways. */
#include "plan/trace/trace_path.h"

#include <string.h>

#include "plan/tool_use.h"
#include "plan/verify.h"

static bool verify_tool(const Toolpath *path, const char *tool, Error *error)
{
    if (!strcmp(tool, "laser"))
        return verify_tool_use(path, TOOL_BEAM_ON, TOOL_BEAM_OFF, error);
    return verify_tool_use(path, TOOL_TIP_DOWN, TOOL_TIP_UP, error) &&
           (strcmp(tool, "glue") != 0 || verify_tool_use(path, TOOL_INK_ON, TOOL_INK_OFF, error));
}

static bool is_near_segment(const Points *line, size_t segment, Vec2 probe, double reach_mm)
{
    Vec2 off =
        vec2_sub(probe, segment_nearest(line->items[segment], line->items[segment + 1], probe));
    return vec2_dot(off, off) < reach_mm * reach_mm;
}

/* Tries all segments, outward from the one that was near the last probe: the lines keep step. */
static bool find_near_segment(const Points *line, size_t *segment, Vec2 probe, double reach_mm)
{
    for (size_t away = 0; away <= *segment || *segment + away + 1 < line->count; away++) {
        if (*segment + away + 1 < line->count &&
            is_near_segment(line, *segment + away, probe, reach_mm)) {
            *segment += away;
            return true;
        }
        if (away && away <= *segment && is_near_segment(line, *segment - away, probe, reach_mm)) {
            *segment -= away;
            return true;
        }
    }
    return false;
}

/* Every part of `line`, probed at its vertices and between them, is within reach of `other`. */
static bool stays_near(const Points *line, const Points *other, double reach_mm, Vec2 *stray)
{
    static const double spacing_mm = 0.5;
    size_t segment = 0;
    bool near = true;
    for (size_t i = 1; near && i < line->count; i++) {
        int probes = 1 + (int)(vec2_distance(line->items[i - 1], line->items[i]) / spacing_mm);
        for (int p = i > 1; near && p <= probes; p++) {
            *stray = vec2_mix(line->items[i - 1], line->items[i], (double)p / probes);
            near = find_near_segment(other, &segment, *stray, reach_mm);
        }
    }
    return near;
}

static bool verify_stroke(const Points *worked, const Stroke *stroke, double reach_mm, Error *error)
{
    Points wanted = points_copy(&stroke->points);
    if (stroke->closed || wanted.count == 1)
        ARRAY_PUSH(&wanted, wanted.items[0]);
    Vec2 stray = wanted.items[0];
    bool follows = worked->count > 1 && stays_near(worked, &wanted, reach_mm, &stray) &&
                   stays_near(&wanted, worked, reach_mm, &stray);
    ARRAY_FREE(&wanted);
    return follows || FAIL_AT(error, stray.x, stray.y, PLANNER_FAULT,
                              "the program leaves the drawing at X%.1f Y%.1f", stray.x, stray.y);
}

/* The next unbroken run of working moves from *next on; empty when there is none. */
static void next_run(const Toolpath *path, size_t *next, double tolerance_mm, Points *run)
{
    run->count = 0;
    for (; *next < path->steps.count; ++*next) {
        const Step *step = &path->steps.items[*next];
        if (!step_moves(step))
            continue;
        if (!step->working && run->count)
            return;
        if (step->working && !run->count)
            ARRAY_PUSH(run, vec3_xy(toolpath_before(path, *next)));
        if (step->working)
            step_flatten(step, toolpath_before(path, *next), tolerance_mm, run);
    }
}

bool trace_verify(const Toolpath *path, const Strokes *strokes, const Settings *settings,
                  double tolerance_mm, Error *error)
{
    bool ok = verify_tool(path, settings->trace.tool, error);
    Points run = {0};
    size_t next = 0;
    for (size_t i = 0; ok && i <= strokes->count; i++) {
        next_run(path, &next, tolerance_mm / 4, &run);
        if (i < strokes->count)
            ok = verify_stroke(&run, &strokes->items[i], 1.5 * tolerance_mm, error);
        else if (run.count)
            ok = FAIL(error, PLANNER_FAULT, "the program draws more than the drawing");
    }
    ARRAY_FREE(&run);
    return ok;
}
