/* Whether a drawing is light on a dark background. */
#pragma once

#include "vision/raster/flat_photo.h"

/* From the part of the photo that shows the area. A drawn sheet on a dark desk is not. */
bool polarity_is_light(const FlatPhoto *view);
