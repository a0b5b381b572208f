/* The calibration checkerboard, and finding it in a photo. Its inner corners are kept row by row.
 */
#pragma once

#include "base/image.h"
#include "geometry/shape.h"
#include "settings/settings.h"
#include "vision/raster/tone.h"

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

/* False when a corner is out of line with its neighbours. */
bool board_is_regular(const Board *board, const Points *corners_px);

/* Renumbers found corners so that the board's X runs as nearly as it can along a direction of the
 * photo. Returns the cosine of the angle that remains. */
double board_orient(const Board *board, Points *corners_px, Vec2 x_direction);

/* The stored value of the pixel nearest to a point, which may lie outside the picture. */
static inline int board_grey_near(const Image *image, Vec2 point)
{
    const uint8_t *row = image_row(image, (int)clamp(point.y + 0.5, 0, image->height - 1));
    return row[(int)clamp(point.x + 0.5, 0, image->width - 1)];
}
