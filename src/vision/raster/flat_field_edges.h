/* Sub-pixel outlines of a mask's dark regions, measured on the evenly lit picture. */
#pragma once

#include "vision/raster/flat_field.h"

/* Each point lies half way between the levels just inside and just outside it, so a wrinkle or a
 * fading pen does not shift the edge. The outside may be the lighter or the darker. In pixels.
 * `shift_px` is how far the camera moves every edge towards its light side, and is undone. */
Patches flat_field_edges(const Image *even, const Image *mask, double shift_px);
