/* How bright the background is everywhere, also behind dark things, when the light is uneven. */
#pragma once

#include "vision/raster/tone.h"

typedef struct {
    int columns, rows;
    int block_px;
    float *seen;   /* linear light near the brightest of each square block of the picture */
    float *levels; /* the background's, for each block */
    bool *lit;     /* whether the block shows background, or only inherits its level */
} Lighting;

/* What may lie on the background: things that stop over 30% of its light, or a clear sheet that
 * stops as little as 15%. The second needs an evener light. */
typedef enum { COVER_DARK, COVER_CLEAR } LightingCover;

/* Choose blocks over which the light changes by well under a fifth, and much wider than the lines
 * to be ignored. */
Lighting lighting_measure_under(const Image *image, const Tone *tone, int block_px,
                                LightingCover cover);
/* Under dark things. */
Lighting lighting_measure(const Image *image, const Tone *tone, int block_px);

/* How the background's light has changed between two pictures of one size: `now` over `before`. */
Lighting lighting_gain(const Lighting *now, const Lighting *before, LightingCover cover);

/* The interpolated level at each of the `width` pixels of row y. */
void lighting_row(const Lighting *lighting, int y, int width, float *levels);
float lighting_at(const Lighting *lighting, int x, int y);

void lighting_free(Lighting *lighting);
