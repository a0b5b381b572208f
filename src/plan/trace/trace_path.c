#include "plan/trace/trace_path.h"

#include <string.h>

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

static void follow(Toolpath *path, const Stroke *stroke, double tolerance_mm, double feed_mm_s)
{
    Points line = points_copy(&stroke->points);
    if (stroke->closed)
        ARRAY_PUSH(&line, line.items[0]);
    path->working = true;
    size_t steps_before = path->steps.count;
    arc_fit(path, &line, tolerance_mm, feed_mm_s);
    /* A dot, or a loop within the tolerance, needs a move, or drawings and a laser would lose it.
     */
    if (path->steps.count == steps_before)
        toolpath_line(path, vec2(line.items[0].x + tolerance_mm, line.items[0].y), feed_mm_s);
    path->working = false;
    ARRAY_FREE(&line);
}

Toolpath trace_path(Strokes *strokes, const Settings *settings, double tolerance_mm)
{
    Vec2 home = vec2(settings->machine.home_x_mm, settings->machine.home_y_mm);
    Toolpath path = {.start = {home.x, home.y, 0}};
    strokes_order(strokes, home, NULL);
    disengage(&path, settings, 0);
    if (uses(settings, "engraver")) {
        toolpath_action(&path, TOOL_SPIN_ON);
        toolpath_dwell(&path, settings->machine.spin_up_s);
    }
    for (size_t i = 0; i < strokes->count; i++) {
        toolpath_rapid(&path, strokes->items[i].points.items[0]);
        path.edge = (int)i + 1;
        engage(&path, settings);
        follow(&path, &strokes->items[i], tolerance_mm, settings->trace.feed_mm_s);
        disengage(&path, settings, settings->trace.end_dwell_s);
        path.edge = 0;
    }
    if (uses(settings, "engraver"))
        toolpath_action(&path, TOOL_SPIN_OFF);
    toolpath_rapid(&path, home);
    return path;
}
