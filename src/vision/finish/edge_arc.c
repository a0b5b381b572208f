#include "vision/finish/edge_arc.h"

/* The leather may stand this far outside a point that nothing else places. */
#define HARMLESS_MM 0.075
/* A fit that a tight bend or a stain has spoilt tends to lie this far inside the leather. */
#define SPOILT_MM 0.03
/* More is the slack of a point that was not measured at all. */
#define WIDEST_SLACK_MM 0.35
/* The edge leaves the circle by no more than this share of the length that is hidden. */
#define GREATEST_BULGE 0.06
#define TIGHT_RADIUS_MM 2.5
enum { REACH = 9, ARM = 4 };

/* The trusted point that is `skip` trusted ones beyond the nearest, or the last there is; or -1. */
static ptrdiff_t trusted_near(const EdgePoint *points, ptrdiff_t count, ptrdiff_t from,
                              int direction, int skip)
{
    ptrdiff_t found = -1;
    for (ptrdiff_t at = from + direction;
         at >= 0 && at < count && skip >= 0 && (at - from) * direction <= REACH; at += direction)
        if (points[at].trusted) {
            found = at;
            skip--;
        }
    return found;
}

/* From `point` to the circle through the other three, in a form that holds for a line too. */
static Vec2 way_to_circle(Vec2 point, Vec2 a, Vec2 b, Vec2 c)
{
    Vec2 chord = vec2_sub(b, a), middle = vec2_mix(a, b, 0.5);
    double bend = -vec2_cross(chord, vec2_sub(c, a));
    double tilt = vec2_dot(vec2_sub(c, a), vec2_sub(c, b));
    double miss = bend * vec2_dot(vec2_sub(point, a), vec2_sub(point, b)) +
                  tilt * vec2_cross(chord, vec2_sub(point, a));
    Vec2 slope = vec2_step(vec2_scale(vec2_sub(point, middle), 2 * bend), vec2_left(chord), tilt);
    return vec2_scale(slope, -miss / (vec2_dot(slope, slope) + 1e-30));
}

/* Whether the edge turns towards the light between two points, on less than TIGHT_RADIUS_MM. */
static bool is_tight_hollow(const EdgePoint *points, ptrdiff_t count, ptrdiff_t before,
                            ptrdiff_t after)
{
    Vec2 from = points[before > 1 ? before - 2 : 0].at;
    Vec2 to = points[after + 2 < count ? after + 2 : count - 1].at;
    Vec2 in = vec2_sub(points[before].at, from), out = vec2_sub(to, points[after].at);
    double turn_rad = atan2(vec2_cross(in, out), vec2_dot(in, out));
    return -turn_rad * TIGHT_RADIUS_MM > vec2_distance(from, to);
}

Vec2 edge_arc_point(const EdgePoint *points, ptrdiff_t count, ptrdiff_t at)
{
    const EdgePoint *point = &points[at];
    if (point->trusted)
        return point->at;
    ptrdiff_t before = trusted_near(points, count, at, -1, 0);
    ptrdiff_t after = trusted_near(points, count, at, 1, 0);
    Vec2 outwards = vec2_unit(vec2_left(
        vec2_sub(points[at > 0 ? at - 1 : at].at, points[at + 1 < count ? at + 1 : at].at)));
    /* No nearer than this, unless the bend is a hollow that the tip cannot enter. */
    double least_mm = fmin(point->slack, WIDEST_SLACK_MM) - HARMLESS_MM;
    if (!edge_point_behind_wire(point))
        least_mm = fmax(least_mm, SPOILT_MM);
    if (before < 0 || after < 0)
        return vec2_step(point->at, outwards, clamp(least_mm, 0, HARMLESS_MM));
    Vec2 way = {0, 0}, from = points[before].at, to = points[after].at;
    int circles = 0;
    for (int direction = -1; direction <= 1; direction += 2) {
        ptrdiff_t third = trusted_near(points, count, at, direction, ARM);
        if (third != before && third != after) {
            way = vec2_add(way, way_to_circle(point->at, from, to, points[third].at));
            circles++;
        }
    }
    bool inwards = vec2_dot(way, outwards) < 0;
    double length = circles ? vec2_length(way) / circles : 0;
    length = fmin(length, (inwards ? point->inward : point->slack) - point->slack / 4);
    Vec2 moved = vec2_step(point->at, vec2_unit(way), length);
    if (is_tight_hollow(points, count, before, after))
        return moved;
    double short_mm = least_mm - (inwards ? -length : length);
    return vec2_step(moved, outwards, clamp(short_mm, 0, GREATEST_BULGE * vec2_distance(from, to)));
}
