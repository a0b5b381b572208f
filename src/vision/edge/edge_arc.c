#include "vision/edge/edge_arc.h"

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

Vec2 edge_arc_point(const EdgePoint *points, ptrdiff_t count, ptrdiff_t at)
{
    const EdgePoint *point = &points[at];
    if (point->trusted)
        return point->at;
    ptrdiff_t before = trusted_near(points, count, at, -1, 0);
    ptrdiff_t after = trusted_near(points, count, at, 1, 0);
    if (before < 0 || after < 0)
        return point->at;
    Vec2 way = {0, 0}, from = points[before].at, to = points[after].at;
    int circles = 0;
    for (int direction = -1; direction <= 1; direction += 2) {
        ptrdiff_t third = trusted_near(points, count, at, direction, ARM);
        if (third != before && third != after) {
            way = vec2_add(way, way_to_circle(point->at, from, to, points[third].at));
            circles++;
        }
    }
    bool inwards = vec2_cross(vec2_sub(points[at + 1].at, points[at - 1].at), way) > 0;
    double length = circles ? vec2_length(way) / circles : 0;
    return vec2_step(point->at, vec2_unit(way),
                     fmin(length, (inwards ? point->inward : point->slack) - 0.25 * point->slack));
}
