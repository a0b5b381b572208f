/* Maps of the plane, fitted to pairs of points. */
#pragma once

#include <stddef.h>

#include "geometry/camera/matrix3.h"

typedef struct {
    const Vec2 *from;
    const Vec2 *to;
    size_t count;
} PointPairs;

/* These need four and three pairs in general position, and return false otherwise. */
bool homography_fit(PointPairs pairs, Matrix3 *to_from);
bool affine_fit(PointPairs pairs, Matrix3 *to_from);
