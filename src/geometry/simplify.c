/* Douglas-Peucker without recursion, since an outline may have a million vertices. */
#include "geometry/simplify.h"

typedef ARRAY(size_t) Positions;

/* Positions count on past the end of a ring, to its first point again. */
static Vec2 point_at(const Points *points, size_t position)
{
    return points->items[position < points->count ? position : position - points->count];
}

/* The vertex between two others that is farthest from their chord, or `first` when none is
 * farther than the tolerance. */
static size_t farthest_between(const Points *points, size_t first, size_t last, double tolerance_mm)
{
    Vec2 from = point_at(points, first), chord = vec2_sub(point_at(points, last), from);
    double squared = vec2_dot(chord, chord), inverse = squared > 0 ? 1 / squared : 0;
    double worst = tolerance_mm * tolerance_mm;
    size_t farthest = first;
    for (size_t i = first + 1; i < last; i++) {
        Vec2 offset = vec2_sub(point_at(points, i), from);
        offset = vec2_step(offset, chord, -clamp(vec2_dot(offset, chord) * inverse, 0, 1));
        if (vec2_dot(offset, offset) > worst) {
            worst = vec2_dot(offset, offset);
            farthest = i;
        }
    }
    return farthest;
}

/* Adds the vertices to keep from `first` up to, but without, `last`. */
static void keep_span(const Points *points, size_t first, size_t last, double tolerance_mm,
                      Points *result)
{
    Positions ends = {0};
    ARRAY_PUSH(&ends, last);
    while (ends.count > 0) {
        size_t split = farthest_between(points, first, ARRAY_LAST(&ends), tolerance_mm);
        if (split != first) {
            ARRAY_PUSH(&ends, split);
        } else {
            ARRAY_PUSH(result, point_at(points, first));
            first = ends.items[--ends.count];
        }
    }
    ARRAY_FREE(&ends);
}

void simplify_line(const Points *line, double tolerance_mm, Points *result)
{
    if (line->count > 1)
        keep_span(line, 0, line->count - 1, tolerance_mm, result);
    if (line->count > 0)
        ARRAY_PUSH(result, ARRAY_LAST(line));
}

static void keep_all(const Points *points, Points *result)
{
    for (size_t i = 0; i < points->count; i++)
        ARRAY_PUSH(result, points->items[i]);
}

void simplify_ring(const Points *ring, double tolerance_mm, Points *result)
{
    size_t count = ring->count, before = result->count;
    if (count <= 3) {
        keep_all(ring, result);
        return;
    }
    /* The vertex farthest from any other is a true extreme, so starting there adds none. */
    size_t start = farthest_between(ring, 0, count, 0);
    keep_span(ring, start, start + count, tolerance_mm, result);
    if (result->count - before < 3) {
        result->count = before;
        keep_all(ring, result);
    }
}

Patch simplify_patch(const Patch *patch, double tolerance_mm)
{
    Patch simple = {0};
    simplify_ring(&patch->outer, tolerance_mm, &simple.outer);
    for (size_t i = 0; i < patch->holes.count; i++) {
        Points hole = {0};
        simplify_ring(&patch->holes.items[i], tolerance_mm, &hole);
        ARRAY_PUSH(&simple.holes, hole);
    }
    return simple;
}
