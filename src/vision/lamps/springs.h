/* A sheet of nodes joined by springs, and the heights at which it comes to rest. This is least
 * squares for heights from their differences, and it also spans a hole smoothly. */
#pragma once

#include "geometry/grid/grid.h"

/* Four grids of one size. The outermost nodes take no part: every spring to them is 0. */
typedef struct {
    Grid right, up; /* stiffness of the spring to the next node in X, and in Y */
    Grid anchor;    /* stiffness of the spring to height 0 */
    Grid load;      /* the force that lifts each node */
} Springs;

Springs springs_create(int width, int height);
void springs_free(Springs *springs);

/* Each group of joined nodes needs an anchor. A node with no spring stays at 0. */
Grid springs_settle(const Springs *springs);

/* Replaces each NAN by a smooth surface between the numbers round it. There must be a number. */
void springs_fill_holes(Grid *grid);
