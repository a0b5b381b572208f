/* Which way a shape lies. */
#pragma once

#include "geometry/shape.h"

/* The direction of the long side of the smallest rectangle round the patches, from -90 to 90
 * degrees. */
double patches_orientation_rad(const Patches *patches);
