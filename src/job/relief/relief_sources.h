/* What a relief can be made from. Each fills `relief`, with heights in millimetres unless it says
 * otherwise, and may add lines to `summary`. */
#pragma once

#include "job/relief/relief_heights.h"

/* The request's pictures, upright and averaged down to relief.detail_px: in linear light, or for a
 * height map from 0 to 1. Fills all of `relief` but its grid. Free the grids either way. */
bool relief_read_pictures(const JobRequest *request, Grid *pictures, Relief *relief, Error *error);

bool relief_from_lamps(const JobRequest *request, Relief *relief, Text *summary, Error *error);

bool relief_is_model(const JobRequest *request);
bool relief_from_model(const JobRequest *request, Relief *relief, Text *summary, Error *error);
