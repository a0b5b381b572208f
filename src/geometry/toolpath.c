#include "geometry/toolpath.h"

static void add(Toolpath *path, Step step)
{
    step.edge = path->edge;
    step.working = path->working && step_moves(&step);
    ARRAY_PUSH(&path->steps, step);
}

static Vec3 level(const Toolpath *path, Vec2 to)
{
    return vec3(to.x, to.y, toolpath_end(path).z);
}

void toolpath_rapid(Toolpath *path, Vec2 to)
{
    toolpath_rapid_3d(path, level(path, to));
}

void toolpath_line(Toolpath *path, Vec2 to, double feed_mm_s)
{
    toolpath_line_3d(path, level(path, to), feed_mm_s);
}

void toolpath_arc(Toolpath *path, Vec2 to, Vec2 centre, bool clockwise, double feed_mm_s)
{
    add(path, (Step){.kind = clockwise ? STEP_ARC_CW : STEP_ARC_CCW,
                     .to = level(path, to),
                     .centre = centre,
                     .feed_mm_s = feed_mm_s});
}

void toolpath_rapid_3d(Toolpath *path, Vec3 to)
{
    add(path, (Step){.kind = STEP_RAPID, .to = to});
}

void toolpath_line_3d(Toolpath *path, Vec3 to, double feed_mm_s)
{
    add(path, (Step){.kind = STEP_LINE, .to = to, .feed_mm_s = feed_mm_s});
}

void toolpath_action(Toolpath *path, ToolAction action)
{
    add(path, (Step){.kind = STEP_ACTION, .action = action, .to = toolpath_end(path)});
}

void toolpath_dwell(Toolpath *path, double seconds)
{
    if (seconds > 0)
        add(path, (Step){.kind = STEP_DWELL, .dwell_s = seconds, .to = toolpath_end(path)});
}

Vec3 toolpath_before(const Toolpath *path, size_t index)
{
    return index ? path->steps.items[index - 1].to : path->start;
}

Vec3 toolpath_end(const Toolpath *path)
{
    return toolpath_before(path, path->steps.count);
}

Box toolpath_bounds(const Toolpath *path)
{
    Box box = box_including(box_empty(), vec3_xy(path->start));
    for (size_t i = 0; i < path->steps.count; i++) {
        const Step *step = &path->steps.items[i];
        Vec3 from = toolpath_before(path, i);
        /* Most steps lie well inside, and an arc's bulge is slow to work out. */
        if (box_contains(box, vec3_xy(step->to)) &&
            (!step_is_arc(step) ||
             box_contains(box_grown(box, -vec2_distance(vec3_xy(from), step->centre)),
                          step->centre)))
            continue;
        Box of_step = step_bounds(step, from);
        box = box_including(box_including(box, of_step.min), of_step.max);
    }
    return box;
}

Toolpath toolpath_copy(const Toolpath *path)
{
    Toolpath copy = *path;
    copy.steps.items = memory_copy(path->steps.items, path->steps.count, sizeof(Step));
    copy.steps.capacity = path->steps.count;
    return copy;
}

void toolpath_free(Toolpath *path)
{
    free(path->steps.items);
    *path = (Toolpath){0};
}

bool step_moves(const Step *step)
{
    return step->kind != STEP_ACTION && step->kind != STEP_DWELL;
}

bool step_is_arc(const Step *step)
{
    return step->kind == STEP_ARC_CW || step->kind == STEP_ARC_CCW;
}

static Vec2 spoke(const Step *arc, Vec3 point)
{
    return vec2_sub(vec3_xy(point), arc->centre);
}

static double angle_between_rad(Vec2 a, Vec2 b)
{
    return atan2(vec2_cross(a, b), vec2_dot(a, b));
}

double step_sweep_rad(const Step *step, Vec3 from)
{
    const double whole_circle_rad = 5e-7; /* GRBL takes any smaller turn for a whole one */
    double sweep_rad = angle_between_rad(spoke(step, from), spoke(step, step->to));
    if (step->kind == STEP_ARC_CW)
        return sweep_rad >= -whole_circle_rad ? sweep_rad - 2 * M_PI : sweep_rad;
    return sweep_rad <= whole_circle_rad ? sweep_rad + 2 * M_PI : sweep_rad;
}

double step_length_mm(const Step *step, Vec3 from)
{
    if (!step_is_arc(step))
        return vec3_length(vec3_sub(step->to, from));
    return hypot(step_sweep_rad(step, from) * vec2_length(spoke(step, from)), step->to.z - from.z);
}

Vec3 step_point(const Step *step, Vec3 from, double share)
{
    if (share >= 1)
        return step->to;
    Vec3 point = vec3_add(from, vec3_scale(vec3_sub(step->to, from), share));
    if (!step_is_arc(step))
        return point;
    Vec2 turned = vec2_rotate(spoke(step, from), step_sweep_rad(step, from) * share);
    return vec3(step->centre.x + turned.x, step->centre.y + turned.y, point.z);
}

Box step_bounds(const Step *step, Vec3 from)
{
    static const Vec2 axes[] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
    Box box = box_including(box_including(box_empty(), vec3_xy(from)), vec3_xy(step->to));
    if (!step_is_arc(step))
        return box;
    Vec2 first = spoke(step, from);
    double sweep_rad = step_sweep_rad(step, from);
    for (size_t i = 0; i < COUNT_OF(axes); i++) {
        double reach_rad = angle_between_rad(first, axes[i]) * (sweep_rad < 0 ? -1 : 1);
        if ((reach_rad < 0 ? reach_rad + 2 * M_PI : reach_rad) <= fabs(sweep_rad))
            box = box_including(box, vec2_step(step->centre, axes[i], vec2_length(first)));
    }
    return box;
}

/* Told without trigonometry. Under a quarter turn, an arc strays from its chord c by less than
 * c^2 / 6.8r. */
static bool is_flat_arc(const Step *arc, Vec3 from, double tolerance_mm)
{
    Vec2 first = spoke(arc, from), last = spoke(arc, arc->to), chord = vec2_sub(last, first);
    double squared = vec2_dot(first, first), turn = arc->kind == STEP_ARC_CW ? -1 : 1;
    return vec2_dot(first, last) > 0 && turn * vec2_cross(first, last) > 1e-5 * squared &&
           vec2_dot(chord, chord) < 6.8 * sqrt(squared) * tolerance_mm;
}

void step_flatten(const Step *step, Vec3 from, double tolerance_mm, Points *points)
{
    if (!step_moves(step))
        return;
    if (step_is_arc(step) && !is_flat_arc(step, from, tolerance_mm)) {
        Vec2 next = spoke(step, from);
        double sweep_rad = step_sweep_rad(step, from);
        double most_rad = 2 * acos(clamp(1 - tolerance_mm / vec2_length(next), 0.5, 1));
        int pieces = (int)fmin(ceil(fabs(sweep_rad) / most_rad), 100000);
        Vec2 turn = vec2_heading(sweep_rad / pieces);
        for (int i = 1; i < pieces; i++) {
            next = vec2_step(vec2_scale(next, turn.x), vec2_left(next), turn.y);
            ARRAY_PUSH(points, vec2_add(step->centre, next));
        }
    }
    ARRAY_PUSH(points, vec3_xy(step->to));
}
