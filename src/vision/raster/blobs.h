/* Connected regions of a thresholded picture, held as runs of pixels. Dark pixels join across
 * corners and light ones do not, as in vision/raster/contour.h. */
#pragma once

#include "base/array.h"
#include "base/image.h"
#include "geometry/vector.h"

typedef enum { BLOBS_DARK, BLOBS_LIGHT } BlobKind;

typedef struct {
    int y, begin, end; /* `end` is one past the last pixel */
    int blob;
} Run;

typedef struct {
    size_t area;
    int left, top, right, bottom; /* inclusive */
    Vec2 centre;
    bool touches_border;
} Blob;

typedef struct {
    ARRAY(Run) runs;   /* by row, then from the left */
    ARRAY(Blob) blobs; /* in the order of their first runs */
} Blobs;

/* Dark pixels are those below `threshold`; light ones are the rest. */
Blobs blobs_find(const Image *image, int threshold, BlobKind kind);

/* The index of the blob that holds this pixel, or -1. */
int blobs_at(const Blobs *blobs, int x, int y);

/* Sets the pixels of each blob whose entry in `chosen` is true. */
void blobs_paint(const Blobs *blobs, const bool *chosen, uint8_t value, Image *image);

void blobs_free(Blobs *blobs);
