/* Measures the lamps from pictures of a matte ball of one colour on a dark ground. */
#pragma once

#include "base/error.h"
#include "geometry/grid/grid.h"
#include "vision/lamps/lamps.h"

/* One picture for each lamp, of one size and in linear light. The strengths have a mean of 1.
 * `misfit` is how far the worst picture is from a matte ball's: RMS, as a share of its white. */
bool lamp_ball_measure(const Grid *pictures, int count, Lamps *lamps, double *misfit, Error *error);
