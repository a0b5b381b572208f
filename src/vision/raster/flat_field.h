/* An evenly lit copy of a picture: each pixel's linear light as a share of the background's there.
 * Half way between two levels is then where their edge really lies. */
#pragma once

#include "base/bilinear.h"
#include "geometry/shape.h"
#include "vision/raster/tone.h"

/* The background's value in the copy. It leaves room above for noise. */
enum { FLAT_FIELD_BACKGROUND = 230 };

/* The background is the paper: what is left once dark marks up to `widest_px` are wiped out. Wider
 * dark areas, and those that reach the picture's border, count as background. */
bool flat_field_by_paper(const Image *image, const Tone *tone, double widest_px, Image *even,
                         Error *error);

/* The background is a smooth surface through the brightest parts of the picture, so that it holds
 * behind a large, pale object. With `empty`, a photo of the background alone, the surface only
 * takes up the change in the light since then. */
bool flat_field_by_surface(const Image *image, const Image *empty, const Tone *tone, Image *even,
                           Error *error);

/* Averages each pixel with its eight neighbours, weighted 1 2 1 each way. */
void flat_field_soften(Image *even);

/* Sets every pixel outside a convex ring of pixel positions. An empty ring changes nothing. */
void flat_field_paint_outside(Image *even, const Points *ring, uint8_t value);

/* Interpolated; past the border, the border's value. */
static inline double flat_field_at(const Image *even, Vec2 at)
{
    Bilinear between = bilinear_at(even->width, even->height, at.x, at.y);
    return BILINEAR_READ(even->pixels, between);
}
