/* panto board: the checkerboard to print. */
#include <stdio.h>

#include "cli/command.h"
#include "format/drawing/board_svg.h"
#include "vision/board/board.h"

static bool run(const Invocation *call, Error *error)
{
    Board board = board_from_settings(call->settings);
    Text svg = {0};
    Vec2 size_mm = board_svg_write(board.columns, board.rows, board.square_mm, &svg);
    bool written = cli_write_output(call, &svg, error);
    text_free(&svg);
    if (written)
        printf("A sheet of %g x %g mm. Print it at 100%% on matt paper and glue it to glass.\n"
               "Its outermost inner corners should then be %g x %g mm apart: measure them.\n",
               size_mm.x, size_mm.y, (board.columns - 1) * board.square_mm,
               (board.rows - 1) * board.square_mm);
    return written;
}

const Command board_command = {
    .name = "board",
    .arguments = "-o FILE.svg",
    .summary = "Draw the calibration checkerboard, to print",
    .details = "Its size comes from board.corners and board.square_mm. Two grey pointers mark the\n"
               "corner whose place board.origin_x_mm and board.origin_y_mm give.\n",
    .formats = "svg",
    .run = run,
};
