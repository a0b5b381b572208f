/* The heights of a model made of triangles, as seen from above. */
#pragma once

#include "format/stl_read.h"
#include "geometry/grid/grid.h"
#include "geometry/vector.h"

void facets_bounds(const Facets *facets, Vec3 *least, Vec3 *most);

/* Raises each node to the highest facet over it. Node (0, 0) at height 0 lies at `origin` of the
 * model, and nodes are `pitch` apart. Refuses a model that would take minutes. */
bool facets_raise(const Facets *facets, Vec3 origin, double pitch, Grid *heights, Error *error);
