/* The board's dimensions, and the numbering of its corners. */
#include "vision/board/board.h"

Board board_from_settings(const Settings *settings)
{
    return (Board){settings->board.corners[0], settings->board.corners[1],
                   settings->board.square_mm};
}

bool board_has_marked_corner(const Board *board)
{
    return (board->columns + board->rows) % 2 == 1;
}

Points board_corners_mm(const Board *board)
{
    Points corners = {0};
    for (int row = 0; row < board->rows; row++) {
        for (int column = 0; column < board->columns; column++)
            ARRAY_PUSH(&corners, vec2(column * board->square_mm, row * board->square_mm));
    }
    return corners;
}

static Vec2 x_side(const Board *board, const Points *corners)
{
    return vec2_unit(vec2_sub(corners->items[board->columns - 1], corners->items[0]));
}

static Vec2 y_side(const Board *board, const Points *corners)
{
    return vec2_unit(vec2_sub(corners->items[corners->count - board->columns], corners->items[0]));
}

static void swap(Points *corners, int first, int second)
{
    Vec2 kept = corners->items[first];
    corners->items[first] = corners->items[second];
    corners->items[second] = kept;
}

static void exchange_axes(const Board *board, Points *corners)
{
    for (int row = 0; row < board->rows; row++) {
        for (int column = 0; column < row; column++)
            swap(corners, row * board->columns + column, column * board->columns + row);
    }
}

static void reverse_x(const Board *board, Points *corners)
{
    for (int row = 0; row < board->rows; row++) {
        for (int column = 0; column < board->columns / 2; column++)
            swap(corners, row * board->columns + column, (row + 1) * board->columns - 1 - column);
    }
}

double board_orient(const Board *board, Points *corners_px, Vec2 x_direction)
{
    if (board->columns == board->rows && fabs(vec2_dot(y_side(board, corners_px), x_direction)) >
                                             fabs(vec2_dot(x_side(board, corners_px), x_direction)))
        exchange_axes(board, corners_px);
    /* Pixel rows count downwards, so an anticlockwise turn has a negative cross product. */
    if (vec2_cross(x_side(board, corners_px), y_side(board, corners_px)) > 0)
        reverse_x(board, corners_px);
    if (vec2_dot(x_side(board, corners_px), x_direction) < 0)
        points_reverse(corners_px);
    return vec2_dot(x_side(board, corners_px), x_direction);
}
