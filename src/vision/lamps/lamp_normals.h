/* Which way the surface faces at one pixel, from its brightness under each lamp. */
#pragma once

#include "vision/lamps/lamps.h"

/* From this share of white on, the camera may have cut a pixel's brightness off. */
#define LAMP_CLIPPED 0.99

typedef struct {
    Lamps lamps;
    Vec3 mirror_normal[MOST_LAMPS]; /* the normal that reflects each lamp into the camera */
    double variance; /* of a normal when every lamp counts, over that of one brightness */
} LampSet;

/* False when the lamps stand so nearly in one plane that a slope across it cannot be measured. */
bool lamp_set_create(const Lamps *lamps, LampSet *set);

/* Of length 1 when every lamp counts, and shorter the less sure it is; zero for a black pixel.
 * `seen` is in linear light, one for each lamp, and `evening` is the factor that makes up for that
 * lamp's beam at this pixel. */
Vec3 lamp_normal(const LampSet *set, const float *seen, const double *evening);
