/* Points spread over the shape are sorted into clusters by Lloyd's method, one for each disc. */
#include "plan/nest/discs.h"

enum { POINTS = 256, ROUNDS = 12 };
/* A disc is as wide as its cluster's area asks, and the cluster's narrow side allows. */
static const double NARROW_WEIGHT = 0.5;
static const double DISC_SHARE = 0.8;

/* Evenly, by a walk through the pieces' triangles at equal steps of area. */
static double spread_points(const Polylines *pieces, Points *points)
{
    double area_mm2 = 0, passed_mm2 = 0;
    for (size_t i = 0; i < pieces->count; i++)
        area_mm2 += ring_area(&pieces->items[i]);
    for (size_t i = 0; i < pieces->count; i++) {
        const Vec2 *corner = pieces->items[i].items;
        for (size_t k = 2; k < pieces->items[i].count; k++) {
            double own_mm2 =
                vec2_cross(vec2_sub(corner[k - 1], corner[0]), vec2_sub(corner[k], corner[0])) / 2;
            passed_mm2 += own_mm2;
            for (double left_mm2;
                 (left_mm2 = passed_mm2 - ((double)points->count + 0.5) * area_mm2 / POINTS) > 0;) {
                double golden = fmod((double)points->count * 0.618034, 1);
                ARRAY_PUSH(points, vec2_mix(corner[0], vec2_mix(corner[k - 1], corner[k], golden),
                                            sqrt(left_mm2 / own_mm2)));
            }
        }
    }
    return area_mm2;
}

static int nearest_of(const Vec2 *middles, int count, Vec2 point)
{
    int nearest = 0;
    for (int i = 1; i < count; i++)
        if (vec2_distance(middles[i], point) < vec2_distance(middles[nearest], point))
            nearest = i;
    return nearest;
}

/* Each as far as can be from those before it. */
static void first_middles(const Points *points, Vec2 *middles)
{
    middles[0] = points->items[0];
    for (int i = 1; i < LANES; i++) {
        double furthest_mm = -1;
        for (size_t k = 0; k < points->count; k++) {
            Vec2 point = points->items[k];
            double off_mm = vec2_distance(middles[nearest_of(middles, i, point)], point);
            if (off_mm > furthest_mm) {
                furthest_mm = off_mm;
                middles[i] = point;
            }
        }
    }
}

typedef struct {
    double count, xx, xy, yy;
    Vec2 sum;
} Cluster;

/* Of the disc whose points spread as little as the cluster's do across its narrow side. */
static double narrow_radius_mm(const Cluster *cluster)
{
    double least =
        (cluster->xx + cluster->yy - hypot(cluster->xx - cluster->yy, 2 * cluster->xy)) / 2;
    return 2 * sqrt(fmax(least, 0) / fmax(cluster->count, 1));
}

Discs discs_of_pieces(const Polylines *pieces, Vec2 centre)
{
    Points points = {0};
    double area_mm2 = spread_points(pieces, &points);
    Discs discs = {0};
    if (!points.count)
        return discs;
    Vec2 middles[LANES] = {0};
    first_middles(&points, middles);
    for (int round = 0; round < ROUNDS; round++) {
        Cluster clusters[LANES] = {0};
        for (size_t k = 0; k < points.count; k++) {
            int i = nearest_of(middles, LANES, points.items[k]);
            Vec2 off = vec2_sub(points.items[k], middles[i]);
            Cluster *c = &clusters[i];
            *c = (Cluster){c->count + 1, c->xx + off.x * off.x, c->xy + off.x * off.y,
                           c->yy + off.y * off.y, vec2_add(c->sum, off)};
        }
        for (int i = 0; i < LANES; i++) {
            middles[i] = vec2_step(middles[i], clusters[i].sum, 1 / fmax(clusters[i].count, 1));
            double full_mm = sqrt(area_mm2 * clusters[i].count / (double)points.count / M_PI);
            discs.x[i] = (float)(middles[i].x - centre.x);
            discs.y[i] = (float)(middles[i].y - centre.y);
            discs.radius[i] = (float)(DISC_SHARE * pow(full_mm, 1 - NARROW_WEIGHT) *
                                      pow(narrow_radius_mm(&clusters[i]), NARROW_WEIGHT));
        }
    }
    ARRAY_FREE(&points);
    return discs;
}
