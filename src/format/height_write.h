/* A height map as a file. */
#pragma once

#include "base/text.h"
#include "geometry/grid/grid.h"
#include "geometry/vector.h"

/* Millimetres, one row for each row of nodes, the top one first, with no header. */
void height_write_csv(const Grid *heights, Text *file);

/* 16-bit grey: black is height 0 and white the highest point. */
bool height_write_png(const Grid *heights, Bytes *file, Error *error);

/* A binary STL of a closed solid: the surface, four walls, and a flat base `base_mm` below height
 * 0. `origin` is added to every vertex. */
void height_write_stl(const HeightMap *map, Vec3 origin, double base_mm, Bytes *file);
