/* A grey closing for radii of hundreds. */
#pragma once

#include "base/image.h"

/* As grey_close(), in a time that grows with the logarithm of the radius. */
void grey_close_far(Image *image, int radius);
