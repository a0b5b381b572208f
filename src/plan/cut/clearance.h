/* Exact tests that a line keeps its distance from a shape, also when that distance is less than
 * nothing: the line may then go so far into the shape, and no further. */
#pragma once

#include "base/error.h"
#include "geometry/edge_index.h"

typedef struct {
    Patches core; /* the shape, shrunk when the distance is negative */
    EdgeIndex edges;
    Box box; /* round all that is too near */
    double reach_mm;
} Clearance;

/* Free it either way. */
bool clearance_create(const Patches *shape, double least_mm, Clearance *clearance, Error *error);
void clearance_free(Clearance *clearance);

/* A move that lies deep inside the core passes this, so ask clearance_covers() once for each line.
 */
bool clearance_near_move(const Clearance *clearance, Vec2 from, Vec2 to);
bool clearance_covers(const Clearance *clearance, Vec2 point);
