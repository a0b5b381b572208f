/* Least squares for a vector from its products with known directions. Lambert's law has this form
 * both ways: for a surface's normal under known lamps, and for a lamp over known normals. */
#pragma once

#include "geometry/vector.h"

typedef struct {
    Vec3 rows[3];
} FitMatrix;

typedef struct {
    FitMatrix squares;
    Vec3 sum;
} LampFit;

static inline void lamp_fit_add(LampFit *fit, Vec3 direction, double product, double weight)
{
    Vec3 weighted = vec3_scale(direction, weight), *rows = fit->squares.rows;
    rows[0] = vec3_add(rows[0], vec3_scale(weighted, direction.x));
    rows[1] = vec3_add(rows[1], vec3_scale(weighted, direction.y));
    rows[2] = vec3_add(rows[2], vec3_scale(weighted, direction.z));
    fit->sum = vec3_add(fit->sum, vec3_scale(weighted, product));
}

/* Not finite when the directions lie in one plane. */
static inline FitMatrix lamp_fit_inverse(const LampFit *fit)
{
    const Vec3 *rows = fit->squares.rows;
    Vec3 first = vec3_cross(rows[1], rows[2]);
    double scale = 1 / vec3_dot(rows[0], first);
    return (FitMatrix){{vec3_scale(first, scale), vec3_scale(vec3_cross(rows[2], rows[0]), scale),
                        vec3_scale(vec3_cross(rows[0], rows[1]), scale)}};
}

static inline Vec3 lamp_fit_apply(const FitMatrix *matrix, Vec3 vector)
{
    return vec3(vec3_dot(matrix->rows[0], vector), vec3_dot(matrix->rows[1], vector),
                vec3_dot(matrix->rows[2], vector));
}

static inline Vec3 lamp_fit_solve(const LampFit *fit)
{
    FitMatrix inverse = lamp_fit_inverse(fit);
    return lamp_fit_apply(&inverse, fit->sum);
}
