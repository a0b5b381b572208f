/* The lines along which a grid passes a level. */
#pragma once

#include "geometry/grid.h"
#include "geometry/strokes.h"

/* Adds a closed stroke, in node coordinates, round each part of the grid that is at or below
 * `level` and round each island in it, with the low side on the left. The grid's edge closes them.
 * Nodes that touch only across a corner count as apart. */
void grid_contours(const Grid *grid, float level, Strokes *contours);
