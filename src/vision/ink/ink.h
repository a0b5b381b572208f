/* Tells ink from paper in an evenly lit picture. */
#pragma once

#include "vision/ink/ink_levels.h"
#include "vision/raster/blobs.h"

enum { MASK_INK = 0, MASK_SPLIT = 128, MASK_PAPER = 255 };

typedef struct {
    InkLevels levels;
    double speck_px; /* smaller marks are dirt */
    /* The ink is lines and not filled shapes: faint ones are kept right up to bold ones, and the
     * slivers inside a line that was gone over twice are filled. */
    bool lines;
    bool closes_grain; /* as vision/ink/grain.h describes */
} InkOptions;

typedef struct {
    const Image *even; /* borrowed */
    Image mask;        /* the outermost pixels are always paper */
    Image pores;       /* a mask of the paper that is taken for ink in grainy areas; or empty */
    double paper;      /* its value in the even picture */
    size_t marks, specks;
    size_t area_px, speck_area_px;
    Polylines speck_boxes; /* closed lines round the first few hundred */
    size_t runs;           /* of ink along the rows: a measure of how much there is to trace */
} Ink;

/* Free the ink either way. */
bool ink_find(const Image *even, InkOptions options, Ink *ink, Error *error);
void ink_free(Ink *ink);
/* A mark that measures less across the corners of its box is a speck. */
double ink_speck_across_px(InkOptions options);
/* All paper, and as large as `like`. */
bool mask_create(Image *mask, const Image *like, Error *error);

/* Across the corners of its box. */
static inline double blob_across_px(const Blob *blob)
{
    return vec2_length(vec2(blob->right - blob->left + 1, blob->bottom - blob->top + 1));
}

static inline bool ink_at(const Ink *ink, Vec2 at)
{
    return at.x > 0 && at.y > 0 && at.x < ink->mask.width - 1 && at.y < ink->mask.height - 1 &&
           image_row(&ink->mask, (int)(at.y + 0.5))[(int)(at.x + 0.5)] != MASK_PAPER;
}

/* The distance to the nearest paper, to about half a pixel or a twentieth of it. */
double ink_depth(const Ink *ink, Vec2 at);
