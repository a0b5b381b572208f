/* The lines along which a grid passes a level. */
#pragma once

#include "geometry/grid/grid.h"
#include "geometry/strokes.h"

/* Adds a closed stroke, in node coordinates, round each part of the grid that is at or below
 * `level` and round each island in it, with the low side on the left. The grid's edge closes them.
 * Nodes that touch only across a corner count as apart. */
void grid_contours(const Grid *grid, float level, Strokes *contours);

/* The same for the levels -spacing, -2 spacing and so on, in the time of one. The grid must be 0
 * along its edge, and change by less than `spacing` from one node to the next. */
void grid_contours_downwards(const Grid *grid, float spacing, Strokes *contours);
