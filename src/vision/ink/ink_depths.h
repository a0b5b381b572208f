/* Distances within the ink. The time grows with the ink, and not with the picture. */
#pragma once

#include "vision/raster/blobs.h"

/* Steps of 3 along and 4 across the diagonal are within 6% of the true distance. */
enum { DEPTH_PER_PX = 3, DEPTH_PER_DIAGONAL = 4 };
enum { REACH_ROUNDS = 2 };

/* The runs of some whole marks, by row. No pixel of them touches one of another batch. */
typedef ARRAY(Run) InkBatch;

typedef struct {
    Blobs marks;
    ARRAY(InkBatch) batches; /* to share among the cores, each small enough for their caches */
    int width, height;
    uint16_t *values; /* for each pixel; 0 on paper */
} InkDepths;

/* How far each dark pixel of the mask is from the paper. Its outermost pixels must be paper. */
InkDepths ink_depths_measure(const Image *mask);
void ink_depths_free(InkDepths *depths);
/* The greatest value within a pixel of this place. */
int ink_depths_near(const InkDepths *depths, Vec2 at);

/* Takes each value as a distance that can still be gone, and hands what is left of it on through
 * the batch's ink. So a pixel ends above 0 if it lies within the reach of any other. To go round a
 * bend, it takes REACH_ROUNDS calls. */
void ink_depths_reach_out(InkDepths *reaches, const InkBatch *batch);

static inline uint16_t *ink_depths_row(const InkDepths *depths, int y)
{
    return depths->values + (size_t)y * (size_t)depths->width;
}
