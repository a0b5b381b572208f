#include "geometry/strokes.h"

double stroke_length(const Stroke *stroke)
{
    return stroke->closed ? ring_length(&stroke->points) : points_length(&stroke->points);
}

Vec2 stroke_end(const Stroke *stroke)
{
    return stroke->closed ? stroke->points.items[0] : ARRAY_LAST(&stroke->points);
}

/* How far ahead of `from` the stroke is crossed, taking the nearest crossing either way. */
static double crossing_ahead(Vec2 from, Vec2 heading, const Stroke *stroke)
{
    const Points *points = &stroke->points;
    double nearest = INFINITY;
    for (size_t i = !stroke->closed; i < points->count; i++) {
        Vec2 a = vec2_sub(points->items[i ? i - 1 : points->count - 1], from);
        Vec2 b = vec2_sub(points->items[i], from);
        double a_side = vec2_cross(heading, a);
        double b_side = vec2_cross(heading, b);
        if ((a_side < 0) != (b_side < 0)) {
            double ahead = vec2_dot(heading, vec2_mix(a, b, a_side / (a_side - b_side)));
            nearest = fabs(ahead) < fabs(nearest) ? ahead : nearest;
        }
    }
    return nearest;
}

void stroke_end_on(Stroke *stroke, bool last_end, const Stroke *other, double reach)
{
    Points *points = &stroke->points;
    if (!last_end)
        points_reverse(points);
    Vec2 end = ARRAY_LAST(points);
    size_t back = points->count - 1;
    while (back > 0 && vec2_distance(points->items[back], end) < reach / 3)
        back--;
    Vec2 heading = vec2_unit(vec2_sub(end, points->items[back]));
    double ahead = crossing_ahead(end, heading, other);
    if (ahead > -reach / 4 && ahead < reach) {
        end = vec2_step(end, heading, ahead);
        while (points->count > back + 1 &&
               vec2_dot(vec2_sub(end, ARRAY_LAST(points)), heading) < reach / 16)
            points->count--;
        ARRAY_PUSH(points, end);
    }
    if (!last_end)
        points_reverse(points);
}

void strokes_add_patches(Strokes *strokes, const Patches *patches)
{
    for (size_t p = 0; p < patches->count; p++)
        for (size_t r = 0; r <= patches->items[p].holes.count; r++)
            ARRAY_PUSH(strokes, (Stroke){points_copy(patch_ring(&patches->items[p], r)), true});
}

void strokes_free(Strokes *strokes)
{
    for (size_t i = 0; i < strokes->count; i++)
        ARRAY_FREE(&strokes->items[i].points);
    ARRAY_FREE(strokes);
}
