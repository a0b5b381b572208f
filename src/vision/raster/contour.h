/* The outlines of a picture's dark regions, between the pixels. */
#pragma once

#include "base/image.h"
#include "geometry/shape.h"

/* One patch for each blob that blobs_find(image, threshold, BLOBS_DARK) gives, in the same order.
 * Points are in pixels, one for each pixel side crossed, where the interpolated picture passes
 * threshold - 0.5. Beyond the picture all is light. Outer rings have a positive ring_area() in
 * pixel coordinates and holes a negative one, so call patch_orient() after mapping them to the
 * table. */
Patches contours_find(const Image *image, int threshold);
