/* Tells ink from paper in an evenly lit picture. */
#pragma once

#include "vision/raster/flat_field.h"

enum { MASK_INK = 0, MASK_PAPER = 255 };

typedef struct {
    double least_contrast; /* the share of the light that a mark must take, somewhere along it */
    double speck_px;       /* smaller marks are dirt */
    /* The ink is lines and not filled shapes: faint ones are kept right up to bold ones, and the
     * slivers inside a line that was gone over twice are filled. */
    bool lines;
} InkOptions;

typedef struct {
    const Image *even; /* borrowed */
    Image mask;        /* the outermost pixels are always paper */
    double paper;      /* its value in the even picture */
    size_t marks, specks;
    size_t runs; /* of ink along the rows: a measure of how much there is to trace */
} Ink;

bool ink_find(const Image *even, InkOptions options, Ink *ink, Error *error);

static inline bool ink_at(const Ink *ink, Vec2 at)
{
    return at.x > 0 && at.y > 0 && at.x < ink->mask.width - 1 && at.y < ink->mask.height - 1 &&
           image_row(&ink->mask, (int)(at.y + 0.5))[(int)(at.x + 0.5)] != MASK_PAPER;
}

/* The distance to the nearest paper, to about half a pixel. */
double ink_depth(const Ink *ink, Vec2 at);
