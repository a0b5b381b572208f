/* Tells an object from the ground that it lies on. */
#pragma once

#include <stdbool.h>

#include "geometry/grid/grid.h"

/* Below any object, once a light ground has been turned black. */
#define SHADING_BLACKENED_SHARE 0.001

/* `padded` is negative along its edge. Sets that, and all below `level` that joins it, to -1. */
void shading_mark_ground(Grid *padded, float level);

/* Makes ground of each object that is tiny beside the largest one: dust, or a glint on a stand. */
void shading_drop_specks(Grid *padded);

/* The share of `white` that separates a dark ground, with its noise, from the object. */
float shading_dark_level(const Grid *picture, float white);

/* Whether nearly all of the edge of a picture in linear light is white. */
bool shading_ground_is_light(const Grid *picture);

/* Turns black what is within `share` of white and joins the picture's edge; NAN is a usual share.
 */
void shading_blacken_ground(Grid *picture, float share);
