/* How well a set of views covers the picture and the tilts, told before there is a calibration. */
#pragma once

#include "vision/board/board_photo.h"

enum { COVERAGE_COLUMNS = 9, COVERAGE_ROWS = 6 };

typedef struct {
    int views[COVERAGE_ROWS][COVERAGE_COLUMNS]; /* with a corner in each cell; top row first */
    double share;                               /* of the cells, that have any */
    int tilted;                                 /* views that lean enough to show the lens */
} BoardCoverage;

BoardCoverage board_coverage(const Board *board, const BoardPhotos *photos);

/* From the board's foreshortening; good to a few degrees. */
double board_tilt_deg(const Board *board, const Points *corners_px);
