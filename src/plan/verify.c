/* Looks only at the finished toolpath, and trusts nothing that its planner knew. */
#include "plan/verify.h"

/* GRBL refuses an arc whose radii differ by 0.005 mm; the rest is left for rounding. */
#define ARC_ROUNDNESS_MM 0.004
#define LIMIT_SLACK_MM 1e-6
/* Two steps of the last digit that a program has. */
#define FOLLOWS_MM 0.002
#define SAME_END_MM 1e-5

Box verify_travel_limits(const Settings *settings)
{
    return (Box){{settings->machine.x_min_mm, settings->machine.y_min_mm},
                 {settings->machine.x_max_mm, settings->machine.y_max_mm}};
}

static bool is_finite(Vec3 point)
{
    return isfinite(point.x) && isfinite(point.y) && isfinite(point.z);
}

static const char *malformation(const Step *step, Vec3 from)
{
    if (!is_finite(from) || !is_finite(step->to))
        return "goes to no real place";
    if (step->kind == STEP_DWELL && !(step->dwell_s >= 0 && isfinite(step->dwell_s)))
        return "waits for no real time";
    if (step_moves(step) && step->kind != STEP_RAPID &&
        !(step->feed_mm_s > 0 && isfinite(step->feed_mm_s)))
        return "has no feed";
    if (!step_is_arc(step))
        return NULL;
    double first_mm = vec2_distance(vec3_xy(from), step->centre);
    double last_mm = vec2_distance(vec3_xy(step->to), step->centre);
    return first_mm > 0 && fabs(first_mm - last_mm) <= ARC_ROUNDNESS_MM ? NULL
                                                                        : "is not a true arc";
}

static bool is_left_on(const Toolpath *path, ToolAction on, ToolAction off)
{
    for (size_t i = path->steps.count; i-- > 0;) {
        const Step *step = &path->steps.items[i];
        if (step->kind == STEP_ACTION && (step->action == on || step->action == off))
            return step->action == on;
    }
    return false;
}

bool verify_form(const Toolpath *path, Error *error)
{
    for (size_t i = 0; i < path->steps.count; i++) {
        const char *fault = malformation(&path->steps.items[i], toolpath_before(path, i));
        if (fault)
            return FAIL(error, PLANNER_FAULT, "step %zu of the program %s", i + 1, fault);
    }
    const char *output = is_left_on(path, TOOL_INK_ON, TOOL_INK_OFF)     ? "ink"
                         : is_left_on(path, TOOL_BEAM_ON, TOOL_BEAM_OFF) ? "beam"
                         : is_left_on(path, TOOL_SPIN_ON, TOOL_SPIN_OFF) ? "spindle"
                                                                         : NULL;
    return !output || FAIL(error, PLANNER_FAULT, "the program ends with the %s on", output);
}

/* How far a point lies beyond the limits, and past which of them. */
static double excess_mm(Box limits, Vec2 point, size_t *side)
{
    double beyond[] = {limits.min.x - point.x, point.x - limits.max.x, limits.min.y - point.y,
                       point.y - limits.max.y};
    *side = 0;
    for (size_t i = 1; i < COUNT_OF(beyond); i++)
        if (beyond[i] > beyond[*side])
            *side = i;
    return beyond[*side];
}

/* Names the place that lies furthest out, so that one correction is enough. */
static bool refuse_overtravel(const Toolpath *path, Box limits, Error *error)
{
    Points points = {0};
    ARRAY_PUSH(&points, vec3_xy(path->start));
    for (size_t i = 0; i < path->steps.count; i++)
        step_flatten(&path->steps.items[i], toolpath_before(path, i), 0.001, &points);
    Vec2 worst = points.items[0];
    size_t side;
    for (size_t i = 1; i < points.count; i++)
        if (excess_mm(limits, points.items[i], &side) > excess_mm(limits, worst, &side))
            worst = points.items[i];
    ARRAY_FREE(&points);
    const char *keys[] = {"x_min_mm", "x_max_mm", "y_min_mm", "y_max_mm"};
    double values[] = {limits.min.x, limits.max.x, limits.min.y, limits.max.y};
    double beyond_mm = fmax(excess_mm(limits, worst, &side), 0.01);
    return FAIL_AT(error, worst.x, worst.y,
                   "Move the work towards the middle of the table, or correct the limit.",
                   "the path leaves the travel limits at X%.1f Y%.1f, %.2f mm past machine.%s = %g",
                   worst.x, worst.y, beyond_mm, keys[side], values[side]);
}

static bool check_heights(const Toolpath *path, const Settings *settings, Error *error)
{
    for (size_t i = 0; path->has_z && i < path->steps.count; i++) {
        Vec3 at = path->steps.items[i].to;
        bool too_low = at.z < settings->machine.z_min_mm - LIMIT_SLACK_MM;
        if (too_low || at.z > settings->machine.z_max_mm + LIMIT_SLACK_MM)
            return FAIL_AT(
                error, at.x, at.y, "Work less deep or less high, or correct the limit.",
                "the path leaves the travel limits at X%.1f Y%.1f Z%.2f, past machine.%s = %g",
                at.x, at.y, at.z, too_low ? "z_min_mm" : "z_max_mm",
                too_low ? settings->machine.z_min_mm : settings->machine.z_max_mm);
    }
    return true;
}

bool verify_limits(const Toolpath *path, const Settings *settings, Error *error)
{
    Box limits = verify_travel_limits(settings), bounds = toolpath_bounds(path);
    Box allowed = box_grown(limits, LIMIT_SLACK_MM);
    if (!box_contains(allowed, bounds.min) || !box_contains(allowed, bounds.max))
        return refuse_overtravel(path, limits, error);
    return check_heights(path, settings, error);
}

bool verify_toolpath(const Toolpath *path, const Settings *settings, Error *error)
{
    return verify_form(path, error) && verify_limits(path, settings, error);
}

static double off_step_mm(const Step *step, Vec3 from, Vec2 point)
{
    if (step_is_arc(step))
        return fabs(vec2_distance(point, step->centre) -
                    vec2_distance(vec3_xy(from), step->centre)) -
               ARC_ROUNDNESS_MM;
    return vec2_distance(point, segment_nearest(vec3_xy(from), vec3_xy(step->to), point));
}

static bool is_piece_of(const Step *piece, Vec3 piece_from, const Step *step, Vec3 from)
{
    if (!step_moves(step) || !step_moves(piece))
        return piece->kind == step->kind && piece->action == step->action;
    return piece->working == step->working &&
           off_step_mm(step, from, vec3_xy(piece->to)) <= FOLLOWS_MM &&
           off_step_mm(step, from, vec3_xy(step_point(piece, piece_from, 0.5))) <= FOLLOWS_MM;
}

bool verify_follows(const Toolpath *reached, const Toolpath *planned, Error *error)
{
    size_t next = 0, i = 0;
    for (; i < reached->steps.count && next < planned->steps.count; i++) {
        const Step *piece = &reached->steps.items[i], *step = &planned->steps.items[next];
        if (!is_piece_of(piece, toolpath_before(reached, i), step, toolpath_before(planned, next)))
            break;
        next += vec3_length(vec3_sub(piece->to, step->to)) <= SAME_END_MM;
    }
    Vec3 at = toolpath_before(planned, next);
    return (i == reached->steps.count && next == planned->steps.count) ||
           FAIL_AT(error, at.x, at.y, PLANNER_FAULT,
                   "the corrected program leaves its plan at X%.1f Y%.1f", at.x, at.y);
}
