/* The direct linear fit, on points centred and scaled to unit size so that it is well conditioned.
 */
#include "geometry/camera/homography.h"

#include <math.h>

#include "geometry/least_squares.h"

enum { AFFINE_TERMS = 6, PROJECTIVE_TERMS = 8 };
/* On points of unit size, a term this much less certain than its data is not determined by them. */
static const double MOST_VARIANCE = 1e4;

typedef struct {
    PointPairs pairs;
    Matrix3 unit_from, unit_to;
    size_t terms;
} Fit;

static Matrix3 to_unit_size(const Vec2 *points, size_t count)
{
    Vec2 mean = {0, 0};
    for (size_t i = 0; i < count; i++)
        mean = vec2_add(mean, vec2_scale(points[i], 1 / (double)count));
    double spread = 0;
    for (size_t i = 0; i < count; i++)
        spread += vec2_distance(points[i], mean) / (double)count;
    double scale = spread > 0 ? 1 / spread : 0;
    return (Matrix3){{{scale, 0, -scale * mean.x}, {0, scale, -scale * mean.y}, {0, 0, 1}}};
}

static Matrix3 from_terms(const double *t, size_t terms)
{
    bool projective = terms == PROJECTIVE_TERMS;
    return (Matrix3){{{t[0], t[1], t[2]},
                      {t[3], t[4], t[5]},
                      {projective ? t[6] : 0, projective ? t[7] : 0, 1}}};
}

static void algebraic_misses(const void *context, size_t group, const double *terms,
                             const double *own, double *out)
{
    (void)group;
    (void)own;
    const Fit *fit = context;
    Matrix3 map = from_terms(terms, fit->terms);
    for (size_t i = 0; i < fit->pairs.count; i++) {
        Vec2 from = matrix3_map(&fit->unit_from, fit->pairs.from[i]);
        Vec2 to = matrix3_map(&fit->unit_to, fit->pairs.to[i]);
        Vec3 mapped = matrix3_apply(&map, (Vec3){from.x, from.y, 1});
        *out++ = mapped.x - to.x * mapped.z;
        *out++ = mapped.y - to.y * mapped.z;
    }
    *out = 0; /* The solver wants more rows than unknowns. */
}

static bool fit_map(PointPairs pairs, size_t terms, Matrix3 *to_from)
{
    Fit fit = {pairs, to_unit_size(pairs.from, pairs.count), to_unit_size(pairs.to, pairs.count),
               terms};
    LeastSquares problem = {.shared_count = terms,
                            .group_count = 1,
                            .rows = 2 * pairs.count + 1,
                            .residuals = algebraic_misses,
                            .context = &fit};
    double values[PROJECTIVE_TERMS] = {1, 0, 0, 0, 1, 0, 0, 0};
    double covariance[PROJECTIVE_TERMS * PROJECTIVE_TERMS] = {0};
    if (isnan(least_squares_solve(&problem, values, covariance)))
        return false;
    for (size_t i = 0; i < terms; i++) {
        double variance = covariance[i * terms + i];
        if (!(variance > 0 && variance < MOST_VARIANCE))
            return false;
    }
    Matrix3 between_units = from_terms(values, terms);
    Matrix3 to_from_unit;
    Matrix3 inverse;
    if (!matrix3_invert(&fit.unit_to, &to_from_unit) || !matrix3_invert(&between_units, &inverse))
        return false;
    Matrix3 unit_from_source = matrix3_multiply(&between_units, &fit.unit_from);
    *to_from = matrix3_multiply(&to_from_unit, &unit_from_source);
    return true;
}

bool homography_fit(PointPairs pairs, Matrix3 *to_from)
{
    return fit_map(pairs, PROJECTIVE_TERMS, to_from);
}

bool affine_fit(PointPairs pairs, Matrix3 *to_from)
{
    return fit_map(pairs, AFFINE_TERMS, to_from);
}
