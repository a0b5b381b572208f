/* A symmetric garment piece is often drawn as one half, with a mirror line along its fold. */
#include "format/pattern/assemble.h"

/* Points this near the mirror line are on it. Garment files round to a quarter of this. */
static const double ON_FOLD_MM = 0.5;

/* To the left of the fold. */
static double aside_mm(Vec2 from, Vec2 to, Vec2 point)
{
    return vec2_cross(vec2_unit(vec2_sub(to, from)), vec2_sub(point, from));
}

static Vec2 towards_fold(Vec2 from, Vec2 to, Vec2 point, double times)
{
    return vec2_step(point, vec2_left(vec2_unit(vec2_sub(to, from))),
                     -times * aside_mm(from, to, point));
}

/* Adds the stretches of the line that do not run along the fold, and their mirror images. */
static void add_both_halves(const Points *line, Vec2 from, Vec2 to, Polylines *whole)
{
    Points half = {0};
    for (size_t i = 0; i < line->count; i++) {
        bool on_fold = fabs(aside_mm(from, to, line->items[i])) <= ON_FOLD_MM;
        bool last = i + 1 == line->count;
        ARRAY_PUSH(&half, towards_fold(from, to, line->items[i], on_fold));
        if (!last && !(on_fold && fabs(aside_mm(from, to, line->items[i + 1])) <= ON_FOLD_MM))
            continue;
        if (half.count > 1) {
            ARRAY_PUSH(whole, points_copy(&half));
            for (size_t k = 0; k < half.count; k++)
                half.items[k] = towards_fold(from, to, half.items[k], 2);
            ARRAY_PUSH(whole, points_copy(&half));
        }
        half.count = 0;
    }
    ARRAY_FREE(&half);
}

Fold fold_of(const Polylines *edges, Vec2 from, Vec2 to)
{
    double least_mm = INFINITY, most_mm = -INFINITY;
    for (size_t i = 0; i < edges->count; i++) {
        for (size_t k = 0; k < edges->items[i].count; k++) {
            least_mm = fmin(least_mm, aside_mm(from, to, edges->items[i].items[k]));
            most_mm = fmax(most_mm, aside_mm(from, to, edges->items[i].items[k]));
        }
    }
    if (fabs(least_mm + most_mm) <= 2 * ON_FOLD_MM)
        return FOLD_IN_MIDDLE;
    return fmin(fabs(least_mm), fabs(most_mm)) <= ON_FOLD_MM ? FOLD_AT_EDGE : FOLD_ELSEWHERE;
}

void unfold_lines(Polylines *lines, Vec2 from, Vec2 to)
{
    Polylines whole = {0};
    for (size_t i = 0; i < lines->count; i++)
        add_both_halves(&lines->items[i], from, to, &whole);
    polylines_free(lines);
    *lines = whole;
}
