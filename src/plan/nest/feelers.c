/* Points spread over the shape are sorted into clusters by Lloyd's method, one for each feeler. */
#include "plan/nest/feelers.h"

enum { POINTS = 8 * FEELERS };
static const int LLOYD_ROUNDS = 4;

/* Evenly, by a walk through the pieces' triangles at equal steps of area. */
static void spread_points(const Polylines *pieces, Points *points)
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
}

/* Each as far as can be from those before it. */
static Feelers far_apart(const Points *points)
{
    Feelers feelers = {{points->items[0]}};
    double *nearest_mm2 = NEW(double, points->count);
    for (int i = 1; i < FEELERS; i++) {
        size_t furthest = 0;
        for (size_t k = 0; k < points->count; k++) {
            double off_mm2 = vec2_squared_distance(feelers.at[i - 1], points->items[k]);
            if (i == 1 || off_mm2 < nearest_mm2[k])
                nearest_mm2[k] = off_mm2;
            if (nearest_mm2[k] > nearest_mm2[furthest])
                furthest = k;
        }
        feelers.at[i] = points->items[furthest];
    }
    free(nearest_mm2);
    return feelers;
}

static int nearest_feeler(const Feelers *feelers, Vec2 point)
{
    int nearest = 0;
    double least_mm2 = INFINITY;
    for (int i = 0; i < FEELERS; i++) {
        double off_mm2 = vec2_squared_distance(feelers->at[i], point);
        nearest = off_mm2 < least_mm2 ? i : nearest;
        least_mm2 = off_mm2 < least_mm2 ? off_mm2 : least_mm2;
    }
    return nearest;
}

static void move_to_middles(Feelers *feelers, const Points *points)
{
    Vec2 sums[FEELERS] = {0};
    int counts[FEELERS] = {0};
    for (size_t k = 0; k < points->count; k++) {
        int i = nearest_feeler(feelers, points->items[k]);
        sums[i] = vec2_add(sums[i], points->items[k]);
        counts[i]++;
    }
    for (int i = 0; i < FEELERS; i++)
        if (counts[i])
            feelers->at[i] = vec2_scale(sums[i], 1.0 / counts[i]);
}

Feelers feelers_of_pieces(const Polylines *pieces, Vec2 centre)
{
    Points points = {0};
    spread_points(pieces, &points);
    if (!points.count)
        return (Feelers){0};
    Feelers feelers = far_apart(&points);
    for (int round = 0; round < LLOYD_ROUNDS; round++)
        move_to_middles(&feelers, &points);
    for (int i = 0; i < FEELERS; i++)
        feelers.at[i] = vec2_sub(feelers.at[i], centre);
    ARRAY_FREE(&points);
    return feelers;
}
