/* What is kept of one photo of the board. */
#pragma once

#include "vision/board/board.h"

typedef struct {
    char name[256];
    int width_px, height_px;
    Points corners;       /* in pixels; empty when the board was not found */
    double edge_shift_px; /* NAN when it was not measured */
    Error problem;        /* why the photo is of no use, unless its blame is BLAME_NONE */
    double rms_px;        /* set by a calibration that used it */
} BoardPhoto;

typedef ARRAY(BoardPhoto) BoardPhotos;

/* A photo of which nothing is known yet. */
BoardPhoto board_photo_named(const char *name);

/* Finds the board, or fills `problem`. The edges are measured only for a board `on_table`: the
 * others are out of the leather's focus. */
bool board_photo_measure(BoardPhoto *photo, const Image *image, const Settings *settings,
                         bool on_table);

static inline bool board_photo_usable(const BoardPhoto *photo)
{
    return photo->problem.blame == BLAME_NONE && photo->corners.count > 0;
}

void board_photos_free(BoardPhotos *photos);
