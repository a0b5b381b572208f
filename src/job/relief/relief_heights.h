/* The first half of a relief: from pictures or a model to heights in millimetres. */
#pragma once

#include "geometry/grid/grid.h"
#include "job/job.h"

typedef struct {
    HeightMap map;
    int picture_width, picture_height;
    int reduction; /* pixels of the picture across one node of the map */
} Relief;

/* Adds a few lines to `summary`. Free relief->map.grid either way. */
bool relief_recover(const JobRequest *request, Relief *relief, Text *summary, Error *error);

bool relief_takes_height_map(const Settings *settings);

/* The request's pictures show a matte ball. Adds the value for relief.light to `light`. */
bool relief_measure_lamps(const JobRequest *request, Text *light, Text *summary, Error *error);

/* The heights, one for each pixel of the picture. */
Grid relief_pixel_heights(const Relief *relief);

/* The heights lit from the top left, at most `side_px` across. */
bool relief_shade(const HeightMap *map, int side_px, Image *image, Error *error);
