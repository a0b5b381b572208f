/* Fast marching for a matte surface under a distant light.
 *
 * A pixel's brightness limits how fast the surface can climb through it in each direction. From
 * pixels of known height, the march finds the highest surface within those limits. */
#pragma once

#include "geometry/grid/grid.h"
#include "geometry/vector.h"

/* `brightness` is the cosine between normal and light, and negative on the ground, which must
 * include the outermost pixels. `heights`, in pixels, holds a finite value at each start and
 * INFINITY elsewhere; what the march cannot reach stays INFINITY. `light` is a unit vector. */
void shading_climb(const Grid *brightness, Vec3 light, Grid *heights);

/* The lowest such surface, from starts among -INFINITY. */
void shading_descend(const Grid *brightness, Vec3 light, Grid *heights);
