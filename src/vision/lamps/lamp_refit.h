/* Corrects the lamps from the object's own pictures. A real lamp is a few degrees and a few percent
 * off what the ball showed, and its beam is brighter on one side. With few lamps, each percent
 * tilts or bends the whole relief by several degrees. */
#pragma once

#include "geometry/grid/grid.h"
#include "vision/lamps/lamps.h"

typedef struct {
    Lamps lamps;
    /* How the logarithm of each lamp's brightness grows from the picture's middle, over half of its
     * shorter side. */
    Vec2 beam_slope[MOST_LAMPS];
} LampRefit;

/* The arguments are those of lamp_heights(). The lamps stay as given when too little of the object
 * is lit by all of them, or when no small correction explains the pictures. */
LampRefit lamp_refit(const Grid *pictures, const Lamps *lamps, const Grid *object);

/* A lamp's brightness at this pixel, over that in the picture's middle. */
double lamp_beam_at(const Grid *picture, Vec2 beam_slope, int x, int y);
