/* Filters over grids. All but the median take the same time whatever their radius. */
#pragma once

#include "geometry/grid/grid.h"

enum { GRID_MEDIAN_MAX_RADIUS = 7 };

/* Each value becomes the median of the square that reaches `radius` nodes from it. */
void grid_median(Grid *grid, int radius);

/* Interpolates a grid whose nodes stand for squares of `factor` nodes, up to the size given. */
Grid grid_enlarge(const Grid *grid, int factor, int width, int height);

/* Each value becomes the least, over all nodes, of that node's value plus the way to it in
 * straight and diagonal steps. From zeros among infinities, this gives the distance to the zeros,
 * up to 8% too long. */
void grid_spread_distance(Grid *grid);
