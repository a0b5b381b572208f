#include "vision/finish/edge_side.h"

#define PARALLEL_SINE 0.05
#define DOUBTFUL_WEIGHT 0.3 /* doubtful neighbours err together */

bool lines_meet(Vec2 a, Vec2 a_heading, Vec2 b, Vec2 b_heading, Vec2 *meeting)
{
    double sine = vec2_cross(a_heading, b_heading);
    if (fabs(sine) < PARALLEL_SINE)
        return false;
    *meeting = vec2_step(a, a_heading, vec2_cross(vec2_sub(b, a), b_heading) / sine);
    return true;
}

double edge_point_weight(const EdgePoint *point, double noise_mm)
{
    return (point->trusted ? 1 : DOUBTFUL_WEIGHT) /
           (pow(point->inward / 2, 2) + noise_mm * noise_mm);
}

EdgeSide edge_side_fit(const EdgePoints *ring, size_t corner, ptrdiff_t near, ptrdiff_t far,
                       double noise_mm)
{
    ptrdiff_t first = near < far ? near : far, last = near < far ? far : near;
    Vec2 origin = edge_point_at(ring, corner, first), mean = {0, 0};
    double total = 0, xx = 0, xy = 0, yy = 0;
    int trusted = 0;
    for (ptrdiff_t by = first; by <= last; by++) {
        const EdgePoint *point = &ring->items[ring_step(corner, by, ring->count)];
        Vec2 offset = vec2_sub(point->at, origin);
        double weight = edge_point_weight(point, noise_mm);
        total += weight;
        trusted += point->trusted;
        mean = vec2_step(mean, offset, weight);
        xx += weight * offset.x * offset.x;
        xy += weight * offset.x * offset.y;
        yy += weight * offset.y * offset.y;
    }
    mean = vec2_scale(mean, 1 / total);
    xx = xx / total - mean.x * mean.x;
    xy = xy / total - mean.x * mean.y;
    yy = yy / total - mean.y * mean.y;
    Vec2 heading = vec2_heading(atan2(2 * xy, xx - yy) / 2);
    if (vec2_dot(heading, vec2_sub(edge_point_at(ring, corner, last), origin)) < 0)
        heading = vec2_scale(heading, -1);
    return (EdgeSide){vec2_add(origin, mean), heading,
                      sqrt(fmax(xx + yy - hypot(xx - yy, 2 * xy), 0) / 2),
                      sqrt((double)(last - first + 1) / total), trusted};
}
