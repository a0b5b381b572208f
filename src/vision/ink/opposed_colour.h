/* On coloured paper, a dark pen may be lighter than the paper in one colour, as red is on blue.
 * In that colour it is the other ink, and the paper between two of its lines would pass for a mark.
 */
#pragma once

#include "vision/raster/flat_photo.h"

/* Makes `wiped` a copy of one of the photo's colours without such marks, or leaves it empty if
 * there are none. */
bool opposed_colour_wipe(const FlatPhoto *view, const Image *colour, bool light_ink, Image *wiped,
                         Error *error);
