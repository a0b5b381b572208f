/* Small working copies of a picture, and grey morphology on them. */
#pragma once

#include "base/image.h"

/* Each cell is the root mean square of `factor` x `factor` pixels (1 to 16), which for a
 * gamma-encoded picture is close to averaging the light. Part blocks at the right and the bottom
 * are dropped. Cell c covers the pixels from c * factor. */
bool reduce_light(const Image *image, int factor, Image *cells, Error *error);

/* In place, over a square of side 2 * radius + 1; the time grows with the radius. */
void grey_dilate(Image *image, int radius); /* the brightest neighbour */
void grey_erode(Image *image, int radius);  /* the darkest neighbour */
/* Wipes out dark lines and dots up to 2 * radius wide. */
void grey_close(Image *image, int radius);
