/* 3x3 matrices, used as rotations in space and as homographies of the plane. */
#pragma once

#include <stdbool.h>

#include "geometry/vector.h"

typedef struct {
    double at[3][3]; /* [row][column] */
} Matrix3;

Matrix3 matrix3_from_columns(Vec3 first, Vec3 second, Vec3 third);
Vec3 matrix3_column(const Matrix3 *matrix, int column);
Matrix3 matrix3_multiply(const Matrix3 *left, const Matrix3 *right);
Matrix3 matrix3_scaled(const Matrix3 *matrix, double factor);
bool matrix3_invert(const Matrix3 *matrix, Matrix3 *inverse); /* False when singular. */

static inline Vec3 matrix3_apply(const Matrix3 *matrix, Vec3 v)
{
    const double(*m)[3] = matrix->at;
    return (Vec3){m[0][0] * v.x + m[0][1] * v.y + m[0][2] * v.z,
                  m[1][0] * v.x + m[1][1] * v.y + m[1][2] * v.z,
                  m[2][0] * v.x + m[2][1] * v.y + m[2][2] * v.z};
}

static inline Vec2 matrix3_map(const Matrix3 *homography, Vec2 point)
{
    Vec3 mapped = matrix3_apply(homography, (Vec3){point.x, point.y, 1});
    return (Vec2){mapped.x / mapped.z, mapped.y / mapped.z};
}
