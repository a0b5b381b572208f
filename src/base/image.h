/* A grey picture as its file encoded it (not linear light), top row first, rows packed.
 * Pixel (0, 0) is the centre of the top-left pixel. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

typedef struct {
    int width, height;
    uint8_t *pixels;
    uint16_t *deep; /* the same pixels from 0 to 65535 when the file had over 8 bits, else null */
} Image;

/* Refuses a size past base/limits.h. */
bool image_check_size(long width, long height, Error *error);
/* The pixels start as zeros. */
bool image_create(Image *image, long width, long height, Error *error);
/* For a caller that writes every pixel. */
bool image_create_unfilled(Image *image, long width, long height, Error *error);
bool image_add_depth(Image *image, Error *error);
/* Averages blocks of factor x factor pixels; a part block at the right or the bottom is dropped. */
bool image_shrink(const Image *image, int factor, Image *small, Error *error);
void image_free(Image *image);

static inline uint8_t *image_row(const Image *image, int y)
{
    return image->pixels + (size_t)y * (size_t)image->width;
}

/* Between linear light and a stored value, both from 0 to 1. A gamma of 0 is the sRGB curve. */
double light_from_value(double value, double gamma);
double value_from_light(double light, double gamma);
