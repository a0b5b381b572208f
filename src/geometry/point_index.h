/* Finds the points nearest to a place (a k-d tree). Points can be taken out as they are used. */
#pragma once

#include "geometry/shape.h"

typedef struct PointIndex PointIndex;

/* The points are copied. They are known from then on by their place in `points`. */
PointIndex *point_index_create(const Vec2 *points, size_t count);
void point_index_free(PointIndex *index);

/* Fills `found` with up to `most` points within `reach`, nearest first, and returns how many. */
size_t point_index_nearest(const PointIndex *index, Vec2 place, double reach, size_t *found,
                           size_t most);
void point_index_remove(PointIndex *index, size_t point);
