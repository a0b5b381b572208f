/* A speck or a highlight can pull one corner aside and still look like a corner. Perspective and
 * distortion bend the grid only smoothly, so such a corner stands out from its row and its column.
 */
#include "base/median.h"
#include "vision/board/board.h"

static const double STANDS_OUT = 10;   /* times the middle corner's kink */
static const double NEVER_ODD = 0.005; /* of a square */
static const double RIM_NOISE = 3;     /* times an inner kink's: the rim's parabola is one-sided */

/* How far a line of corners is from a parabola round one of them, as a share of its squares. It is
 * the corner's own displacement when the others are true. */
static double kink(const Vec2 *corner, int place, int count, ptrdiff_t stride)
{
    if (count < 4)
        return INFINITY;
    int first = (int)clamp(place - 1, 0, count - 4);
    const Vec2 *four = corner + (first - place) * stride;
    Vec2 outer = vec2_sub(four[3 * stride], four[0]);
    Vec2 third_difference = vec2_step(outer, vec2_sub(four[2 * stride], four[stride]), -3);
    double weight = place == first || place == first + 3 ? 1 : 3;
    return vec2_length(third_difference) / weight / (vec2_length(outer) / 3);
}

bool board_is_regular(const Board *board, const Points *corners_px)
{
    float *kinks = NEW(float, corners_px->count);
    double worst = 0;
    for (int i = 0; i < (int)corners_px->count; i++) {
        const Vec2 *corner = &corners_px->items[i];
        int column = i % board->columns;
        int row = i / board->columns;
        kinks[i] = (float)fmin(kink(corner, column, board->columns, 1),
                               kink(corner, row, board->rows, board->columns));
        bool inner = column > 0 && row > 0 && column < board->columns - 1 && row < board->rows - 1;
        worst = fmax(worst, inner ? kinks[i] : kinks[i] / RIM_NOISE);
    }
    double usual = quantile_of(kinks, corners_px->count, 0.5);
    free(kinks);
    return worst <= fmax(NEVER_ODD, STANDS_OUT * usual);
}
