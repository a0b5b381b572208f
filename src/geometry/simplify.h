/* Douglas-Peucker: the vertices needed to keep a line within a tolerance of where it was.
 * Each adds to `result`. Lines closer together than the tolerance may come to cross; where that
 * matters, use region_simplify(). */
#pragma once

#include "geometry/shape.h"

/* Keeps both ends. */
void simplify_line(const Points *line, double tolerance_mm, Points *result);
/* Keeps at least three vertices of a ring that has them. */
void simplify_ring(const Points *ring, double tolerance_mm, Points *result);
Patch simplify_patch(const Patch *patch, double tolerance_mm);
