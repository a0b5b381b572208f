/* Places the board on the machine. The map is affine, so it also takes up axes that are not square,
 * steps per millimetre that are slightly off, and a printer that stretched the board. */
#include "vision/board/board_place.h"

#include <string.h>

#include "geometry/camera/homography.h"

enum { FEWEST_TIES = 3 };
/* Past these, the tip was over a wrong corner: no working machine is so far out. */
static const double MOST_SKEW_DEG = 2;
static const double MOST_SCALE_ERROR = 0.02;
static const double MOST_TIE_MISS_MM = 0.5;
static const char TIE_AGAIN[] =
    "Check that the tip was over the named corners, and measure board.square_mm.";

static bool read_ties(const Settings *settings, Vec2 *on_board, Vec2 *on_machine, Error *error)
{
    Board board = board_from_settings(settings);
    if (settings->tie_count < FEWEST_TIES)
        return FAIL_USAGE(error, "Give three or more, or none and the board's origin.",
                          "%d jogged corners cannot place the board", settings->tie_count);
    for (int i = 0; i < settings->tie_count; i++) {
        Vec2 corner = {settings->tie[i].corner[0], settings->tie[i].corner[1]};
        on_board[i] = vec2_scale(corner, board.square_mm);
        on_machine[i] = vec2(settings->tie[i].position_mm[0], settings->tie[i].position_mm[1]);
        if (!(corner.x < board.columns && corner.y < board.rows) || corner.x != floor(corner.x) ||
            corner.y != floor(corner.y) || isnan(on_machine[i].x))
            return FAIL_USAGE(error, "Give both, as two numbers each.",
                              "[tie.%s] needs a position_mm, and a corner from 0 0 to %d %d",
                              settings->tie[i].name, board.columns - 1, board.rows - 1);
    }
    return true;
}

static void describe(BoardPlace *place, PointPairs ties)
{
    Vec2 x = vec3_xy(matrix3_column(&place->machine_from_board, 0));
    Vec2 y = vec3_xy(matrix3_column(&place->machine_from_board, 1));
    place->scale = vec2(vec2_length(x), vec2_length(y));
    place->turn_deg = atan2(x.y, x.x) * 180 / M_PI;
    place->skew_deg = asin(vec2_dot(vec2_unit(x), vec2_unit(y))) * 180 / M_PI;
    for (size_t i = 0; i < ties.count; i++) {
        Vec2 fitted = matrix3_map(&place->machine_from_board, ties.from[i]);
        place->worst_tie_mm = fmax(place->worst_tie_mm, vec2_distance(fitted, ties.to[i]));
    }
}

static bool check_plausible(const BoardPlace *place, Error *error)
{
    if (place->worst_tie_mm > MOST_TIE_MISS_MM)
        return FAIL(error, TIE_AGAIN, "the jogged corners disagree with each other by %.2f mm",
                    place->worst_tie_mm);
    if (fmax(fabs(place->scale.x - 1), fabs(place->scale.y - 1)) > MOST_SCALE_ERROR)
        return FAIL(
            error, TIE_AGAIN,
            "the machine measures the board at %.1f%% of its length and %.1f%% of its width",
            100 * place->scale.x, 100 * place->scale.y);
    if (vec2_cross(vec3_xy(matrix3_column(&place->machine_from_board, 0)),
                   vec3_xy(matrix3_column(&place->machine_from_board, 1))) < 0)
        return FAIL(error, "Check their order, and that the machine's Y is to the left of its X.",
                    "the jogged corners give a mirror image of the board");
    if (fabs(place->skew_deg) > MOST_SKEW_DEG)
        return FAIL(error, TIE_AGAIN,
                    "the jogged corners put the machine's axes %.1f degrees askew",
                    place->skew_deg);
    return true;
}

bool board_place(const Settings *settings, BoardPlace *place, Error *error)
{
    *place = (BoardPlace){.machine_from_board = {{{1, 0, settings->board.origin_x_mm},
                                                  {0, 1, settings->board.origin_y_mm},
                                                  {0, 0, 1}}},
                          .tie_count = settings->tie_count,
                          .scale = {1, 1}};
    if (settings->tie_count == 0)
        return true;
    Vec2 on_board[COUNT_OF(settings->tie)];
    Vec2 on_machine[COUNT_OF(settings->tie)];
    PointPairs ties = {on_board, on_machine, (size_t)settings->tie_count};
    if (!read_ties(settings, on_board, on_machine, error))
        return false;
    if (!affine_fit(ties, &place->machine_from_board))
        return FAIL(error, "Use corners that are far apart, such as the board's outermost.",
                    "the jogged corners lie in a line");
    describe(place, ties);
    return check_plausible(place, error);
}

static Vec2 x_in_photo(const char *word)
{
    if (strcmp(word, "up") == 0)
        return vec2(0, -1);
    if (strcmp(word, "down") == 0)
        return vec2(0, 1);
    return vec2(strcmp(word, "left") == 0 ? -1 : 1, 0);
}

bool board_align(const Settings *settings, Points *corners_px, Error *error)
{
    Board board = board_from_settings(settings);
    if (settings->tie_count > 0 && board_has_marked_corner(&board))
        return true;
    double cosine = board_orient(&board, corners_px, x_in_photo(settings->board.x_axis));
    /* Ties measure the board's turn, whatever it is. */
    if (cosine < M_SQRT1_2 && settings->tie_count == 0)
        return FAIL(error,
                    "Lay that side along the machine's X, or set board.x_axis for a turned camera.",
                    "the board's side of %d corners lies across the direction that board.x_axis "
                    "gives for X (%s)",
                    board.columns, settings->board.x_axis);
    return true;
}
