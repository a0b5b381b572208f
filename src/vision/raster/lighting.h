/* How bright the background is everywhere, also behind dark things, when the light is uneven. */
#pragma once

#include "vision/raster/tone.h"

typedef struct {
    int columns, rows;
    int block_px;
    float *levels; /* linear light, one for each square block of the picture */
    bool *lit;     /* whether the block shows background, or only inherits its level */
} Lighting;

/* Choose blocks over which the light changes by well under a fifth, and much wider than the lines
 * to be ignored. Whatever dims a whole block by over 30% is taken for an object. */
Lighting lighting_measure(const Image *image, const Tone *tone, int block_px);

/* The interpolated level at each of the `width` pixels of row y. */
void lighting_row(const Lighting *lighting, int y, int width, float *levels);
float lighting_at(const Lighting *lighting, int x, int y);

void lighting_free(Lighting *lighting);
