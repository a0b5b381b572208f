/* Joins saddles into the regular grid of a checkerboard. */
#pragma once

#include "vision/board/board_saddles.h"

/* The largest grid that was seen, to explain a failure with. */
typedef struct {
    int corners;
    int long_side, short_side;
} GridSighting;

/* Looks for a whole grid of exactly columns x rows, lying any way round, and stores it row by row.
 * `largest` is replaced whenever a grid with more corners is seen. */
bool board_grid_find(const Saddles *saddles, int columns, int rows, Vec2 *corners,
                     GridSighting *largest);
