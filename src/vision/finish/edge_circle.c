#include "vision/finish/edge_circle.h"

/* A wire across a small hole may pass for leather, since no open table beside it gives the level.
 */
#define WIRE_MM 0.25
/* A point's miss counts against its weight like a slack of twice as much. */
#define STRAY_WEIGHT 4
#define WORST_TOLERANCES 5
/* A point counts as seen while it is in no more doubt than this. */
#define NARROW_TOLERANCES 4
#define LEAST_WAY_ROUND 0.6
enum { POINTS_A_STRAY = 5, LEAST_TRUSTED = 8, CIRCLE_POINTS = 40, REWEIGHTINGS = 4 };

static double miss_of(EdgeCircle circle, const EdgePoint *point)
{
    return fabs(vec2_distance(point->at, circle.centre) - circle.radius);
}

/* Kasa's algebraic fit, in which the centre has a closed form. */
EdgeCircle edge_circle_fit(const EdgePoints *ring, const double *weights)
{
    Vec2 mean = {0, 0}, pull = {0, 0};
    double total = 0, xx = 0, xy = 0, yy = 0;
    for (size_t i = 0; i < ring->count; i++) {
        total += weights[i];
        mean = vec2_step(mean, ring->items[i].at, weights[i]);
    }
    mean = vec2_scale(mean, 1 / total);
    for (size_t i = 0; i < ring->count; i++) {
        Vec2 arm = vec2_sub(ring->items[i].at, mean);
        double share = weights[i] / total;
        xx += share * arm.x * arm.x;
        xy += share * arm.x * arm.y;
        yy += share * arm.y * arm.y;
        pull = vec2_step(pull, arm, share * vec2_dot(arm, arm) / 2);
    }
    Vec2 offset = vec2_scale(vec2(yy * pull.x - xy * pull.y, xx * pull.y - xy * pull.x),
                             1 / (xx * yy - xy * xy + 1e-30));
    return (EdgeCircle){vec2_add(mean, offset), sqrt(vec2_dot(offset, offset) + xx + yy)};
}

double edge_circle_squares(const EdgePoints *points, const double *weights)
{
    EdgeCircle circle = edge_circle_fit(points, weights);
    double squares = 0;
    for (size_t i = 0; i < points->count; i++)
        squares += weights[i] * pow(miss_of(circle, &points->items[i]), 2);
    return squares;
}

static EdgeCircle fit_without_strays(const EdgePoints *ring, double tolerance_mm)
{
    double *weights = NEW(double, ring->count);
    EdgeCircle circle = {0};
    for (int round = 0; round < REWEIGHTINGS; round++) {
        for (size_t i = 0; i < ring->count; i++) {
            const EdgePoint *point = &ring->items[i];
            double miss = round ? miss_of(circle, point) : 0;
            weights[i] =
                1 / (pow(tolerance_mm / 2, 2) +
                     pow(point->wired ? fmax(point->inward, WIRE_MM / 4) : point->inward, 2) +
                     STRAY_WEIGHT * miss * miss);
        }
        circle = edge_circle_fit(ring, weights);
    }
    free(weights);
    return circle;
}

bool edge_circle(const EdgePoints *ring, double tolerance_mm, Points *circle)
{
    EdgeCircle fitted = fit_without_strays(ring, tolerance_mm);
    size_t trusted = 0, strays = 0;
    double winding = 0;
    for (size_t i = 0; i < ring->count; i++) {
        const EdgePoint *point = &ring->items[i];
        double excess = miss_of(fitted, point) - point->inward;
        if (point->wired && vec2_distance(point->at, fitted.centre) < fitted.radius)
            excess -= WIRE_MM;
        if (!isfinite(excess) || (point->trusted && excess > WORST_TOLERANCES * tolerance_mm))
            return false;
        trusted += point->trusted || point->inward < NARROW_TOLERANCES * tolerance_mm;
        strays += excess > tolerance_mm;
        winding +=
            vec2_cross(vec2_sub(point->at, fitted.centre),
                       vec2_sub(ring->items[ring_step(i, 1, ring->count)].at, fitted.centre));
    }
    /* The points must also go most of the way round it. */
    if (trusted < LEAST_TRUSTED || POINTS_A_STRAY * strays > ring->count ||
        fabs(winding) < LEAST_WAY_ROUND * 2 * M_PI * fitted.radius * fitted.radius)
        return false;
    for (int i = 0; i < CIRCLE_POINTS; i++)
        ARRAY_PUSH(circle, vec2_step(fitted.centre,
                                     vec2_heading(copysign(2 * M_PI * i / CIRCLE_POINTS, winding)),
                                     fitted.radius));
    return true;
}
