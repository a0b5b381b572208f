/* Products and inverses of 3x3 matrices. */
#include "geometry/camera/matrix3.h"

#include <math.h>

Matrix3 matrix3_from_columns(Vec3 first, Vec3 second, Vec3 third)
{
    return (Matrix3){
        {{first.x, second.x, third.x}, {first.y, second.y, third.y}, {first.z, second.z, third.z}}};
}

Vec3 matrix3_column(const Matrix3 *matrix, int column)
{
    return (Vec3){matrix->at[0][column], matrix->at[1][column], matrix->at[2][column]};
}

Matrix3 matrix3_multiply(const Matrix3 *left, const Matrix3 *right)
{
    return matrix3_from_columns(matrix3_apply(left, matrix3_column(right, 0)),
                                matrix3_apply(left, matrix3_column(right, 1)),
                                matrix3_apply(left, matrix3_column(right, 2)));
}

Matrix3 matrix3_scaled(const Matrix3 *matrix, double factor)
{
    return matrix3_from_columns(vec3_scale(matrix3_column(matrix, 0), factor),
                                vec3_scale(matrix3_column(matrix, 1), factor),
                                vec3_scale(matrix3_column(matrix, 2), factor));
}

bool matrix3_invert(const Matrix3 *matrix, Matrix3 *inverse)
{
    Vec3 a = matrix3_column(matrix, 0);
    Vec3 b = matrix3_column(matrix, 1);
    Vec3 c = matrix3_column(matrix, 2);
    Vec3 rows[3] = {vec3_cross(b, c), vec3_cross(c, a), vec3_cross(a, b)};
    double determinant = vec3_dot(a, rows[0]);
    if (!(fabs(determinant) > 1e-14 * vec3_length(a) * vec3_length(b) * vec3_length(c)))
        return false;
    for (int row = 0; row < 3; row++) {
        inverse->at[row][0] = rows[row].x / determinant;
        inverse->at[row][1] = rows[row].y / determinant;
        inverse->at[row][2] = rows[row].z / determinant;
    }
    return true;
}
