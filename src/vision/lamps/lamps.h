/* Distant lamps, one for each picture of an object that does not move. */
#pragma once

#include "geometry/vector.h"

/* Three lamps fix a slope and a colour. Twelve still fit in one line of settings. */
enum { FEWEST_LAMPS = 3, MOST_LAMPS = 12 };

/* Light lower than about 15 degrees leaves more in shadow than in sight. */
#define LAMP_LEAST_Z 0.25

typedef struct {
    int count;
    Vec3 towards[MOST_LAMPS]; /* unit; Y up the picture, Z towards the camera */
    double strength[MOST_LAMPS];
} Lamps;
