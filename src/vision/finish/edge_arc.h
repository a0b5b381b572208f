/* Carries an edge across a hidden place on a bend too tight for a cubic, such as a stitch hole. */
#pragma once

#include "vision/edge/edge_ring.h"

/* A trusted point stays where it was measured. A doubtful one goes as near as it may to the circle
 * through its trusted neighbours, but not so far that much leather could stand outside it. */
Vec2 edge_arc_point(const EdgePoint *points, ptrdiff_t count, ptrdiff_t at);
