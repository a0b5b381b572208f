/* Picks the knots of a gauge line, and decides whether it closes and which way it runs. */
#include "geometry/shoe/gauge_line.h"

#include <string.h>

/* A point this share of a chord's length from it, and between its ends, belongs to that stretch. */
static const double ALONGSIDE = 0.25;
/* A line that turns further than this curves round the shoe, and not into its waist. */
static const double CLEAR_TURN_RAD = 2 * M_PI / 3;

static const double KINK_RAD = 0.55 * M_PI;

static bool is_repeat(const Points3 *knots, Vec3 point, double merge_mm)
{
    for (size_t i = 0; i < knots->count; i++)
        if (vec3_distance(knots->items[i], point) < merge_mm)
            return true;
    return false;
}

/* A point taken late goes between its neighbours, unless it is so near one that the hand's tremor
 * would kink the line. */
static bool place_among_earlier(Points3 *knots, Vec3 point)
{
    for (size_t i = 1; i < knots->count; i++) {
        Vec3 from = knots->items[i - 1], to = knots->items[i];
        double share = segment_share_3d(from, to, point);
        double aside_mm = vec3_distance(vec3_mix(from, to, share), point);
        if (share <= 0 || share >= 1 || aside_mm > ALONGSIDE * vec3_distance(from, to))
            continue;
        if (fabs(share - 0.5) <= 0.25) {
            ARRAY_PUSH(knots, point);
            memmove(&knots->items[i + 1], &knots->items[i], (knots->count - 1 - i) * sizeof point);
            knots->items[i] = point;
        }
        return true;
    }
    return false;
}

static bool ends_meet(const Points3 *knots)
{
    double length_mm = 0, longest_mm = 0;
    for (size_t i = 1; i < knots->count; i++) {
        double step_mm = vec3_distance(knots->items[i - 1], knots->items[i]);
        length_mm += step_mm;
        longest_mm = fmax(longest_mm, step_mm);
    }
    double gap_mm = vec3_distance(knots->items[0], ARRAY_LAST(knots));
    return gap_mm <= 1.6 * longest_mm && gap_mm < length_mm / 4;
}

bool gauge_line_fit(const Points3 *taken, double merge_mm, Closing closing, Spline *line)
{
    Points3 knots = {0};
    for (size_t i = 0; i < taken->count; i++)
        if (!is_repeat(&knots, taken->items[i], merge_mm) &&
            !place_among_earlier(&knots, taken->items[i]))
            ARRAY_PUSH(&knots, taken->items[i]);
    bool enough = knots.count >= 2;
    if (enough) {
        bool closed = closing == CLOSING_AUTO ? ends_meet(&knots) : closing == CLOSING_CLOSED;
        *line = spline_fit(&knots, closed && knots.count >= 3);
    }
    ARRAY_FREE(&knots);
    return enough;
}

const SplineKnot *gauge_line_kink(const Spline *line)
{
    for (size_t i = 1; i + 1 < line->knots.count; i++) {
        const SplineKnot *knot = &line->knots.items[i];
        Vec3 before = vec3_sub(knot->at, knot[-1].at), after = vec3_sub(knot[1].at, knot->at);
        if (vec3_dot(vec3_unit(before), vec3_unit(after)) < cos(KINK_RAD))
            return knot;
    }
    return NULL;
}

static double twice_swept_area(const Spline *line, Vec2 about)
{
    double sum = 0;
    for (size_t i = 1; i < line->knots.count; i++)
        sum += vec2_cross(vec2_sub(vec3_xy(line->knots.items[i - 1].at), about),
                          vec2_sub(vec3_xy(line->knots.items[i].at), about));
    return sum;
}

static double net_turn_rad(const Spline *line)
{
    const SplineKnot *knots = line->knots.items;
    double sum = 0;
    for (size_t i = 2; i < line->knots.count; i++) {
        Vec2 before = vec3_xy(vec3_sub(knots[i - 1].at, knots[i - 2].at));
        Vec2 after = vec3_xy(vec3_sub(knots[i].at, knots[i - 1].at));
        sum += atan2(vec2_cross(before, after), vec2_dot(before, after));
    }
    return sum;
}

bool gauge_line_is_anticlockwise(const Spline *line, const Vec2 *inside)
{
    bool encloses = line->closed || fabs(net_turn_rad(line)) > CLEAR_TURN_RAD;
    return twice_swept_area(line,
                            encloses || !inside ? vec3_xy(line->knots.items[0].at) : *inside) > 0;
}
