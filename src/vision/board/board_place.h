/* Where the board lies on the machine: square to its axes at the origin in [board], or wherever the
 * [tie.NAME] corners say. */
#pragma once

#include "geometry/camera/matrix3.h"
#include "vision/board/board.h"

typedef struct {
    Matrix3 machine_from_board;
    int tie_count;
    double turn_deg;     /* of the board's X from the machine's */
    double skew_deg;     /* by which the machine's axes exceed a right angle */
    Vec2 scale;          /* machine millimetres per millimetre of the board, along its X and Y */
    double worst_tie_mm; /* the largest miss; three ties always fit exactly */
} BoardPlace;

/* Refuses ties that no sound machine and board could give. */
bool board_place(const Settings *settings, BoardPlace *place, Error *error);

/* Numbers the corners of a board on the table as its place does: from the least machine X and Y, by
 * board.x_axis, or with ties from its marked corner if it has one. */
bool board_align(const Settings *settings, Points *corners_px, Error *error);
