#include "plan/trace/hatch.h"

/* Hours of work for any machine, so more is a mistake in the setting. */
enum { MOST_LINES = 200 * 1000 };

/* Slanted, so that no line runs along the level and upright edges that drawings often have. */
static const Vec2 ALONG = {M_SQRT1_2, M_SQRT1_2};
/* A line shorter than this share of the spacing only touches a corner that the edge has drawn. */
static const double SHORTEST_OF_SPACING = 0.5;

/* Each is (distance along the line, the line's number). */
static bool add_crossings(const Points *ring, double spacing_mm, size_t room, Points *crossings)
{
    for (size_t i = 0; i < ring->count; i++) {
        Vec2 a = ring->items[i], b = ring->items[(i + 1) % ring->count];
        double from = vec2_cross(ALONG, a) / spacing_mm, to = vec2_cross(ALONG, b) / spacing_mm;
        double first = ceil(fmin(from, to)), count = ceil(fmax(from, to)) - first;
        if (!((double)crossings->count + count <= (double)room))
            return false;
        for (int n = 0; n < (int)count; n++) {
            Vec2 at = vec2_mix(a, b, (first + n - from) / (to - from));
            ARRAY_PUSH(crossings, vec2(vec2_dot(ALONG, at), first + n));
        }
    }
    return true;
}

static int by_line_then_along(const void *first, const void *second)
{
    Vec2 apart = vec2_sub(*(const Vec2 *)first, *(const Vec2 *)second);
    double order = apart.y != 0 ? apart.y : apart.x;
    return (order > 0) - (order < 0);
}

bool hatch_fills(const Patches *fills, double spacing_mm, Strokes *strokes, Error *error)
{
    Points crossings = {0};
    bool fits = true;
    for (size_t p = 0; p < fills->count; p++)
        for (size_t r = 0; fits && r <= fills->items[p].holes.count; r++)
            fits = add_crossings(patch_ring(&fills->items[p], r), spacing_mm,
                                 2 * (size_t)MOST_LINES, &crossings);
    if (fits && crossings.count)
        qsort(crossings.items, crossings.count, sizeof(Vec2), by_line_then_along);
    for (size_t i = 0; fits && i + 1 < crossings.count; i += 2) {
        const Vec2 *ends = &crossings.items[i];
        if (ends[1].x - ends[0].x < SHORTEST_OF_SPACING * spacing_mm)
            continue;
        Stroke line = {0};
        for (int end = 0; end < 2; end++)
            ARRAY_PUSH(&line.points, vec2_step(vec2_scale(ALONG, ends[end].x), vec2_left(ALONG),
                                               ends[end].y * spacing_mm));
        ARRAY_PUSH(strokes, line);
    }
    ARRAY_FREE(&crossings);
    return fits ||
           FAIL_USAGE(error, "Raise trace.hatch_mm.",
                      "hatching %g mm apart needs more than %d lines", spacing_mm, MOST_LINES);
}
