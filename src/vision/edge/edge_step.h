/* The outline's edge measurement on a plain two-level edge, for finding how far a camera's picture
 * style shifts it. */
#pragma once

#include "geometry/vector.h"
#include "vision/raster/tone.h"

/* Measures a straight edge within about 2 pixels of `near_px`, over 4 pixels of its length. The
 * edge lies at near_px + *offset_px * to_light, a unit normal. Both levels must hold for 12 pixels.
 * False when there is no such edge. */
bool edge_measure_step(const Image *image, const Tone *tone, Vec2 near_px, Vec2 to_light,
                       double *offset_px);
