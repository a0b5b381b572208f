#include "format/gcode/gcode_move.h"

#include "geometry/vector.h"

double axes_distance(const double a[AXIS_COUNT], const double b[AXIS_COUNT])
{
    return vec3_length(vec3(a[0] - b[0], a[1] - b[1], a[2] - b[2]));
}

static Vec2 from_centre(const GcodeMove *move, const double point[AXIS_COUNT])
{
    return vec2(point[move->first_axis] - move->centre[0],
                point[axis_after(move->first_axis)] - move->centre[1]);
}

double gcode_move_radius(const GcodeMove *move)
{
    return vec2_length(from_centre(move, move->from));
}

double gcode_move_length(const GcodeMove *move)
{
    double length = axes_distance(move->from, move->to);
    if (move->sweep_rad != 0) {
        Axis rise = axis_after(axis_after(move->first_axis));
        length =
            hypot(move->sweep_rad * gcode_move_radius(move), move->to[rise] - move->from[rise]);
    }
    return isnan(length) ? 0 : length;
}

void gcode_move_point(const GcodeMove *move, double share, double point[AXIS_COUNT])
{
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        point[axis] = share >= 1 ? move->to[axis]
                                 : move->from[axis] + share * (move->to[axis] - move->from[axis]);
    if (move->sweep_rad == 0 || share >= 1)
        return;
    Vec2 turned = vec2_rotate(from_centre(move, move->from), share * move->sweep_rad);
    point[move->first_axis] = move->centre[0] + turned.x;
    point[axis_after(move->first_axis)] = move->centre[1] + turned.y;
}

/* Where an arc, continued to a full turn, points along `heading`; over 1 if it never does. */
static double share_at_heading(const GcodeMove *move, Vec2 heading)
{
    Vec2 start = from_centre(move, move->from);
    double angle = atan2(vec2_cross(start, heading), vec2_dot(start, heading));
    if (angle * move->sweep_rad < 0)
        angle += copysign(2 * M_PI, move->sweep_rad);
    return angle / move->sweep_rad;
}

bool gcode_move_reach(const GcodeMove *move, Axis axis, double *least, double *most)
{
    *least = *most = move->to[axis];
    bool first = axis == move->first_axis;
    if (move->sweep_rad == 0 || !(first || axis == axis_after(move->first_axis)))
        return !isnan(*least) && move->to[axis] != move->from[axis];
    Vec2 heading = first ? vec2(1, 0) : vec2(0, 1);
    if (share_at_heading(move, heading) <= 1)
        *most = fmax(*most, move->centre[!first] + gcode_move_radius(move));
    if (share_at_heading(move, vec2_scale(heading, -1)) <= 1)
        *least = fmin(*least, move->centre[!first] - gcode_move_radius(move));
    return !isnan(*least);
}

static double distance_at(const GcodeMove *move, double share, const double point[AXIS_COUNT])
{
    double on_move[AXIS_COUNT];
    gcode_move_point(move, share, on_move);
    return axes_distance(on_move, point);
}

static double nearest_on_arc(const GcodeMove *move, const double point[AXIS_COUNT],
                             double least_share)
{
    /* Earlier candidates win ties, which keeps a full circle's start from passing for its end. */
    const double tie_mm = 0.02;
    double best = least_share;
    double abreast = share_at_heading(move, from_centre(move, point));
    if (abreast > least_share && abreast <= 1) {
        bool wraps = (abreast - least_share) * fabs(move->sweep_rad) > M_PI;
        if (distance_at(move, abreast, point) < distance_at(move, best, point) - wraps * tie_mm)
            best = abreast;
    }
    return distance_at(move, 1, point) < distance_at(move, best, point) - tie_mm ? 1 : best;
}

double gcode_move_nearest(const GcodeMove *move, const double point[AXIS_COUNT], double least_share)
{
    if (move->sweep_rad != 0)
        return nearest_on_arc(move, point, least_share);
    double along = 0, squared = 0;
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        double step = move->to[axis] - move->from[axis];
        along += step * (point[axis] - move->from[axis]);
        squared += step * step;
    }
    return clamp(squared > 0 ? along / squared : 0, least_share, 1);
}
