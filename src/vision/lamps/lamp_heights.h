/* Photometric stereo: heights from pictures of one object under several lamps in turn. It measures
 * hollows, and paint does not disturb it. */
#pragma once

#include "base/error.h"
#include "geometry/grid/grid.h"
#include "vision/lamps/lamps.h"

typedef struct {
    Grid heights; /* in pixels above the ground; the lowest part of each object rests on it */
    /* The share of the measured slopes, squared, that the heights explain. Lamps in the wrong order
     * give slopes that no surface has. */
    double agreement;
    bool hollow; /* the largest object rises towards its edge, as a bowl or a saddle does */
    /* How many times the lamps magnify an error of brightness in a slope. Four lamps all round the
     * camera give 2 when they are 30 degrees from it, and 4 at 15 degrees. */
    double noise_gain;
    /* The share by which each lamp's brightness changes from the picture's middle to its edge. */
    double unevenness[MOST_LAMPS];
} LampHeights;

/* Each pixel's greatest value. */
Grid lamp_brightest(const Grid *pictures, int count);

/* `pictures` are of one size and in linear light, one for each lamp. `object` is a pixel wider on
 * each side, and negative there and on the ground. */
bool lamp_heights(const Grid *pictures, const Lamps *lamps, const Grid *object, LampHeights *found,
                  Error *error);
