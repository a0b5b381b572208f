/* Thins ink to lines one pixel wide that join up as the ink does. */
#pragma once

#include "vision/ink/ink.h"
#include "vision/ink/ink_depths.h"

enum { MASK_SKELETON = MASK_INK, MASK_THINNED = 64 };

/* Ink that is thinned away becomes MASK_THINNED. Returns the places (y * width + x) of what is
 * left, in rising order. No pixel of it but a line's end could go without breaking a line.
 * The depths' runs must hold all of the ink. */
Ints skeleton_thin(Ink *ink, const InkDepths *depths);

/* What to add to a place for each of its neighbours, going round from the one above. */
static inline int skeleton_step(const Image *mask, int neighbour)
{
    static const int dx[] = {0, 1, 1, 1, 0, -1, -1, -1};
    return dx[neighbour] - dx[(neighbour + 2) % 8] * mask->width;
}
