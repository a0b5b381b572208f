/* Counts the views in each part of the picture, and those that are tilted. */
#include "vision/board/board_coverage.h"

static const double USEFUL_TILT_DEG = 15; /* a flatter view says little of the focal length */

double board_tilt_deg(const Board *board, const Points *corners_px)
{
    const Vec2 *first_row = corners_px->items;
    const Vec2 *last_row = first_row + corners_px->count - board->columns;
    int end = board->columns - 1;
    Vec2 rising = vec2_sub(last_row[end], first_row[0]);
    Vec2 falling = vec2_sub(first_row[end], last_row[0]);
    Vec2 x = vec2_scale(vec2_add(rising, falling), 1.0 / end);
    Vec2 y = vec2_scale(vec2_sub(rising, falling), 1.0 / (board->rows - 1));
    /* The sum and the difference of the two singular values of [x y], in either order. */
    double one = vec2_length(vec2_add(x, vec2_left(y)));
    double other = vec2_length(vec2_sub(x, vec2_left(y)));
    return acos(fabs(one - other) / (one + other)) * 180 / M_PI;
}

static void add_view(BoardCoverage *coverage, const BoardPhoto *photo)
{
    bool reached[COVERAGE_ROWS][COVERAGE_COLUMNS] = {{false}};
    for (size_t i = 0; i < photo->corners.count; i++) {
        int column = (int)(photo->corners.items[i].x * COVERAGE_COLUMNS / photo->width_px);
        int row = (int)(photo->corners.items[i].y * COVERAGE_ROWS / photo->height_px);
        if (reached[row][column])
            continue;
        reached[row][column] = true;
        if (coverage->views[row][column]++ == 0)
            coverage->share += 1.0 / (COVERAGE_ROWS * COVERAGE_COLUMNS);
    }
}

BoardCoverage board_coverage(const Board *board, const BoardPhotos *photos)
{
    BoardCoverage coverage = {0};
    for (size_t i = 0; i < photos->count; i++) {
        const BoardPhoto *photo = &photos->items[i];
        if (!board_photo_usable(photo))
            continue;
        add_view(&coverage, photo);
        coverage.tilted += board_tilt_deg(board, &photo->corners) >= USEFUL_TILT_DEG;
    }
    return coverage;
}
