#include "plan/trace/trace_path.h"

#include <string.h>

#include "base/parallel.h"
#include "geometry/arc_fit.h"
#include "plan/route/stroke_order.h"

static bool uses(const Settings *settings, const char *tool)
{
    return !strcmp(settings->trace.tool, tool);
}

static void engage(Toolpath *path, const Settings *settings)
{
    toolpath_action(path, uses(settings, "laser") ? TOOL_BEAM_ON : TOOL_TIP_DOWN);
    if (uses(settings, "glue"))
        toolpath_action(path, TOOL_INK_ON);
    toolpath_dwell(path, settings->trace.start_dwell_s);
}

static void disengage(Toolpath *path, const Settings *settings, double dwell_s)
{
    if (uses(settings, "glue"))
        toolpath_action(path, TOOL_INK_OFF);
    if (uses(settings, "laser")) {
        toolpath_action(path, TOOL_BEAM_OFF);
    } else {
        toolpath_dwell(path, dwell_s);
        toolpath_action(path, TOOL_TIP_UP);
    }
}

typedef struct {
    const Strokes *strokes;
    double tolerance_mm, feed_mm_s;
    Toolpath *paths; /* the working moves of each stroke */
} StrokeFitting;

static void fit_stroke(void *context, size_t index)
{
    const StrokeFitting *fitting = context;
    const Stroke *stroke = &fitting->strokes->items[index];
    Points line = points_copy(&stroke->points);
    Vec2 first = line.items[0];
    if (stroke->closed)
        ARRAY_PUSH(&line, first);
    Toolpath path = {.start = {first.x, first.y, 0}, .working = true, .edge = (int)index + 1};
    arc_fit(&path, &line, fitting->tolerance_mm, fitting->feed_mm_s);
    /* A dot, or a loop within the tolerance, needs a move, or drawings and a laser would lose it.
     */
    if (!path.steps.count)
        toolpath_line(&path, vec2(first.x + fitting->tolerance_mm, first.y), fitting->feed_mm_s);
    fitting->paths[index] = path;
    ARRAY_FREE(&line);
}

Toolpath trace_path(Strokes *strokes, const Settings *settings, double tolerance_mm)
{
    Vec2 home = vec2(settings->machine.home_x_mm, settings->machine.home_y_mm);
    Toolpath path = {.start = {home.x, home.y, 0}};
    strokes_order(strokes, home, NULL);
    StrokeFitting fitting = {strokes, tolerance_mm, settings->trace.feed_mm_s,
                             NEW(Toolpath, strokes->count)};
    parallel_for(strokes->count, fit_stroke, &fitting);
    disengage(&path, settings, 0);
    if (uses(settings, "engraver")) {
        toolpath_action(&path, TOOL_SPIN_ON);
        toolpath_dwell(&path, settings->machine.spin_up_s);
    }
    for (size_t i = 0; i < strokes->count; i++) {
        toolpath_rapid(&path, strokes->items[i].points.items[0]);
        path.edge = (int)i + 1;
        engage(&path, settings);
        for (size_t step = 0; step < fitting.paths[i].steps.count; step++)
            ARRAY_PUSH(&path.steps, fitting.paths[i].steps.items[step]);
        toolpath_free(&fitting.paths[i]);
        disengage(&path, settings, settings->trace.end_dwell_s);
        path.edge = 0;
    }
    if (uses(settings, "engraver"))
        toolpath_action(&path, TOOL_SPIN_OFF);
    toolpath_rapid(&path, home);
    free(fitting.paths);
    return path;
}
