#include "job/resume.h"

#include "geometry/edge_index.h"
#include "plan/route/detour.h"
#include "plan/tool_use.h"
#include "plan/verify.h"

/* The done lines are chords of a program's rounded arcs. */
static const double SAME_LINE_MM = 0.03;
static const double PROBE_STEP_MM = 0.25;
/* The beam fades as the head brakes, so this much is cut again, and no tab is left. */
static const double OVERLAP_MM = 1;
/* Of the done lines. Short runs overlap, so not all of their length is taken out. */
static const double LEAST_FOUND_SHARE = 0.5;

static bool is_action(const Step *step, ToolAction action)
{
    return step->kind == STEP_ACTION && step->action == action;
}

/* From the start of the cut in steps `first` to `past`. INFINITY when all of it is done. */
static double done_length_mm(const Toolpath *path, size_t first, size_t past, const EdgeIndex *done)
{
    double done_mm = 0;
    for (size_t i = first; i < past; i++) {
        const Step *step = &path->steps.items[i];
        Vec3 from = toolpath_before(path, i);
        double length_mm = step_moves(step) ? step_length_mm(step, from) : 0;
        int probes = (int)ceil(length_mm / PROBE_STEP_MM);
        for (int probe = 1; probe <= probes; probe++) {
            Vec2 at = vec3_xy(step_point(step, from, (double)probe / probes));
            if (!edge_index_nearest(done, at, SAME_LINE_MM).segment)
                return done_mm;
            done_mm += length_mm / probes;
        }
    }
    return INFINITY;
}

/* The first of the steps turns the beam on, and the last turns it off. */
static void add_rest_of_cut(const Toolpath *path, size_t first, size_t past, double skip_mm,
                            Toolpath *rest)
{
    size_t moving = first;
    while (moving < past && !step_moves(&path->steps.items[moving]))
        moving++;
    size_t resumed = moving;
    Vec3 start = toolpath_before(path, first);
    for (; resumed < past && skip_mm > 0; resumed++) {
        const Step *step = &path->steps.items[resumed];
        double length_mm = step_moves(step) ? step_length_mm(step, start) : 0;
        /* An arc whose ends nearly meet could be read as a whole circle. */
        if (length_mm > skip_mm) {
            start =
                step_point(step, start, fmax(fmin(skip_mm, length_mm - OVERLAP_MM), 0) / length_mm);
            break;
        }
        skip_mm -= length_mm;
        start = step->to;
    }
    toolpath_rapid(rest, vec3_xy(start));
    for (size_t i = first; i < moving; i++) {
        ARRAY_PUSH(&rest->steps, path->steps.items[i]);
        ARRAY_LAST(&rest->steps).to = start;
    }
    for (size_t i = resumed; i < past; i++)
        ARRAY_PUSH(&rest->steps, path->steps.items[i]);
}

static Toolpath rest_of(const Toolpath *path, const EdgeIndex *done)
{
    Toolpath rest = {.start = path->start};
    const Step *steps = path->steps.items;
    toolpath_action(&rest, TOOL_BEAM_OFF);
    for (size_t first = 0; first < path->steps.count; first++) {
        if (!is_action(&steps[first], TOOL_BEAM_ON))
            continue;
        size_t last = first;
        while (last + 1 < path->steps.count && !is_action(&steps[last], TOOL_BEAM_OFF))
            last++;
        double done_mm = done_length_mm(path, first, last, done);
        if (isfinite(done_mm))
            add_rest_of_cut(path, first, last + 1, done_mm - OVERLAP_MM, &rest);
        first = last;
    }
    toolpath_rapid(&rest, vec3_xy(toolpath_end(path)));
    return rest;
}

bool resume_cutting(Toolpath *path, const Polylines *done, const Table *table,
                    const Settings *settings, ToolRoom room, Error *error)
{
    EdgeIndex index = {0};
    double done_mm = 0, whole_mm = toolpath_length_mm(path, true);
    for (size_t i = 0; i < done->count; i++) {
        edge_index_add_line(&index, &done->items[i], (int)i);
        done_mm += fmax(points_length(&done->items[i]) - 3 * OVERLAP_MM, 0);
    }
    edge_index_build(&index);
    Toolpath rest = rest_of(path, &index);
    edge_index_free(&index);
    toolpath_free(path);
    *path = rest;
    if (whole_mm - toolpath_length_mm(path, true) < LEAST_FOUND_SHARE * done_mm - SAME_LINE_MM)
        return FAIL(error, "Put the settings back as they were, or begin again on a new sheet.",
                    "the cuts that were made are not those of this plan");
    detour_obstacles(path, table, settings, room.radius_mm);
    return verify_toolpath(path, settings, error) &&
           verify_tool_use(path, TOOL_BEAM_ON, TOOL_BEAM_OFF, error) &&
           verify_table(path, table, room, error);
}
