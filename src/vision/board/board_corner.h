/* Measures one corner of a checkerboard to a small fraction of a pixel. */
#pragma once

#include "base/image.h"
#include "geometry/vector.h"
#include "vision/raster/tone.h"

/* Improves `corner`, looking no further than reach_px, which must stay within the four squares that
 * meet there. False when there is no corner, or it is too near the picture's rim. */
bool board_corner_refine(const Image *image, const Tone *tone, double reach_px, Vec2 *corner);
