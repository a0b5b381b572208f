/* Interpolating cubic splines, periodic when closed. An open one keeps its curvature in its end
 * spans: the usual straight ends would turn the tangent there. */
#include "geometry/shoe/spline.h"

/* Each sweep at least halves the error, as the diagonal is twice the rest of its row. */
enum { SWEEPS = 50, NEAREST_STEPS = 8 };

static Vec3 chord_slope(const SplineKnot *from)
{
    return vec3_scale(vec3_sub(from[1].at, from->at), 1 / (from[1].along - from->along));
}

/* Makes the slopes agree where the span from `before` meets the span from `knot`. */
static void relax(const SplineKnot *before, SplineKnot *knot)
{
    double back = before[1].along - before->along, ahead = knot[1].along - knot->along;
    Vec3 turn = vec3_scale(vec3_sub(chord_slope(knot), chord_slope(before)), 6);
    Vec3 others = vec3_add(vec3_scale(before->bend, back), vec3_scale(knot[1].bend, ahead));
    knot->bend = vec3_scale(vec3_sub(turn, others), 0.5 / (back + ahead));
}

Spline spline_fit(const Points3 *points, bool closed)
{
    Spline spline = {.closed = closed};
    for (size_t i = 0; i < points->count + closed; i++) {
        SplineKnot knot = {.at = points->items[i < points->count ? i : 0]};
        if (i > 0) {
            const SplineKnot *before = &ARRAY_LAST(&spline.knots);
            knot.along = before->along + vec3_distance(before->at, knot.at);
        }
        ARRAY_PUSH(&spline.knots, knot);
    }
    SplineKnot *knots = spline.knots.items;
    for (int sweep = 0; sweep < SWEEPS && spline.knots.count > 2; sweep++) {
        size_t last = spline.knots.count - 1;
        for (size_t i = 1; i < last; i++)
            relax(&knots[i - 1], &knots[i]);
        if (closed)
            relax(&knots[last - 1], &knots[0]);
        else
            knots[0].bend = knots[1].bend;
        knots[last].bend = knots[closed ? 0 : last - 1].bend;
    }
    return spline;
}

void spline_free(Spline *spline)
{
    ARRAY_FREE(&spline->knots);
}

double spline_end(const Spline *spline)
{
    return ARRAY_LAST(&spline->knots).along;
}

static double within(const Spline *spline, double along)
{
    double end = spline_end(spline);
    return spline->closed ? along - end * floor(along / end) : clamp(along, 0, end);
}

static void evaluate(const Spline *spline, double along, Vec3 *point, Vec3 *slope)
{
    along = within(spline, along);
    size_t low = 0;
    for (size_t high = spline->knots.count - 1; high - low > 1;) {
        size_t middle = (low + high) / 2;
        *(spline->knots.items[middle].along <= along ? &low : &high) = middle;
    }
    const SplineKnot *from = &spline->knots.items[low], *to = from + 1;
    double span = to->along - from->along, b = (along - from->along) / span, a = 1 - b;
    Vec3 bulge =
        vec3_add(vec3_scale(from->bend, a * a * a - a), vec3_scale(to->bend, b * b * b - b));
    Vec3 veer =
        vec3_add(vec3_scale(from->bend, 1 - 3 * a * a), vec3_scale(to->bend, 3 * b * b - 1));
    *point = vec3_add(vec3_mix(from->at, to->at, b), vec3_scale(bulge, span * span / 6));
    *slope = vec3_add(chord_slope(from), vec3_scale(veer, span / 6));
}

Vec3 spline_point(const Spline *spline, double along)
{
    Vec3 point, slope;
    evaluate(spline, along, &point, &slope);
    return point;
}

Vec3 spline_tangent(const Spline *spline, double along)
{
    Vec3 point, slope;
    evaluate(spline, along, &point, &slope);
    return vec3_unit(slope);
}

double segment_share_3d(Vec3 a, Vec3 b, Vec3 point)
{
    Vec3 along = vec3_sub(b, a);
    double squared = vec3_dot(along, along);
    return squared > 0 ? clamp(vec3_dot(vec3_sub(point, a), along) / squared, 0, 1) : 0;
}

static double nearest_on_chords(const Spline *spline, Vec3 point)
{
    double best = 0, least = INFINITY;
    for (size_t i = 0; i + 1 < spline->knots.count; i++) {
        const SplineKnot *from = &spline->knots.items[i], *to = from + 1;
        double share = segment_share_3d(from->at, to->at, point);
        Vec3 miss = vec3_sub(vec3_mix(from->at, to->at, share), point);
        if (vec3_dot(miss, miss) < least) {
            least = vec3_dot(miss, miss);
            best = share < 1 ? from->along + share * (to->along - from->along) : to->along;
        }
    }
    return best;
}

double spline_nearest(const Spline *spline, Vec3 point)
{
    double along = nearest_on_chords(spline, point), stride = 1;
    for (int i = 0; i < NEAREST_STEPS; i++) {
        Vec3 miss = vec3_sub(point, spline_point(spline, along));
        double next =
            within(spline, along + stride * vec3_dot(miss, spline_tangent(spline, along)));
        if (vec3_distance(point, spline_point(spline, next)) < vec3_length(miss))
            along = next;
        else
            stride /= 2; /* outside a tight bend a whole stride overshoots */
    }
    return along;
}
