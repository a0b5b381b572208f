/* The calibration checkerboard, and finding it in a photo. Its inner corners are kept row by row.
 */
#pragma once

#include "base/image.h"
#include "geometry/shape.h"
#include "settings/settings.h"
#include "vision/tone.h"

typedef struct {
    int columns, rows; /* inner corners along its X and Y */
    double square_mm;
} Board;

Board board_from_settings(const Settings *settings);

/* The corners in the board's own frame, the first at its origin. */
Points board_corners_mm(const Board *board);

/* Whether the board looks different when turned half round. Its first corner is then known by
 * itself: the square diagonally outside it is black. */
bool board_has_marked_corner(const Board *board);

/* The whole board must show. Its Y comes out a quarter turn anticlockwise of its X in the photo,
 * and its marked corner first. */
bool board_find(const Image *image, const Tone *tone, const Board *board, Points *corners_px,
                Error *error);

/* Renumbers found corners so that the board's X runs as nearly as it can along a direction of the
 * photo. Returns the cosine of the angle that remains. */
double board_orient(const Board *board, Points *corners_px, Vec2 x_direction);
