/* An evenly lit copy of a picture: each pixel's linear light as a share of the background's there.
 * Half way between two levels is then where their edge really lies. */
#pragma once

#include "base/bilinear.h"
#include "geometry/grid/grid.h"
#include "geometry/shape.h"
#include "vision/raster/tone.h"

/* The background's value in the copy. It leaves room above for noise. */
enum { FLAT_FIELD_BACKGROUND = 230 };

/* `light` is the background's linear light in each square of `cell_px` pixels; where it is 0 the
 * copy is white. The copy has `margin_px` of plain background added on every side. */
bool flat_field_divide(const Image *image, const Tone *tone, const Grid *light, int cell_px,
                       int margin_px, Image *even, Error *error);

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
