/* Looks for the grid in ever larger reductions of the photo, since the smallest that shows it is
 * the quickest and has least clutter, then measures each corner on the original pixels, unless they
 * are soft. */
#include "vision/board/board.h"
#include "vision/board/board_corner.h"
#include "vision/board/board_grid.h"

enum { MOST_LEVELS = 10, SMALLEST_SQUARE_PX = 8, SMALLEST_SIDE_PX = 100 };
static const double LARGEST_SEARCH_PIXELS =
    6e6;                                /* bounds the time that a photo with no board takes */
static const double WIDEST_EDGE_PX = 6; /* a corner's largest window reaches well past this */
static const double REACH = 0.4;        /* of the distance to the nearest other grid line */
static const double LEAST_REACH_PX = 3; /* the smallest window, with room for the corner to move */
/* An edge's profile is the sum of this many lines each side of its middle, this share of its length
 * apart, to quieten the noise. */
enum { PROFILE_LINES = 4 };
static const double PROFILE_SPACING = 0.03;
enum { FEWEST_CORNERS = 9 }; /* the smallest board; clutter makes smaller grids by chance */

/* Each level is half the size of the one before. The first is the photo itself, not owned. */
typedef struct {
    Image levels[MOST_LEVELS];
    int count;
} Pyramid;

static Pyramid pyramid_build(const Image *image, const Board *board)
{
    Pyramid pyramid = {.levels = {*image}, .count = 1};
    int squares = 1 + (board->columns > board->rows ? board->columns : board->rows);
    for (; pyramid.count < MOST_LEVELS; pyramid.count++) {
        const Image *last = &pyramid.levels[pyramid.count - 1];
        if (fmax(last->width, last->height) < 2 * SMALLEST_SQUARE_PX * squares ||
            fmin(last->width, last->height) < 2 * SMALLEST_SIDE_PX ||
            !image_shrink(last, 2, &pyramid.levels[pyramid.count], NULL))
            break;
    }
    return pyramid;
}

static void pyramid_free(Pyramid *pyramid)
{
    for (int level = 1; level < pyramid->count; level++)
        image_free(&pyramid->levels[level]);
}

static bool find_in_level(const Pyramid *pyramid, int level, const Board *board, Points *corners,
                          GridSighting *largest)
{
    const Image *image = &pyramid->levels[level];
    if ((double)image->width * image->height > LARGEST_SEARCH_PIXELS)
        return false;
    Saddles saddles = saddles_find(image);
    bool found = board_grid_find(&saddles, board->columns, board->rows, corners->items, largest);
    saddles_free(&saddles);
    return found;
}

static void rescale(Points *corners, double scale)
{
    for (size_t i = 0; i < corners->count; i++)
        corners->items[i] = vec2((corners->items[i].x + 0.5) * scale - 0.5,
                                 (corners->items[i].y + 0.5) * scale - 0.5);
}

static double reach_at(const Board *board, const Points *corners, int index)
{
    int beside = index % board->columns == 0 ? index + 1 : index - 1;
    int above = index < board->columns ? index + board->columns : index - board->columns;
    Vec2 along = vec2_sub(corners->items[beside], corners->items[index]);
    Vec2 across = vec2_sub(corners->items[above], corners->items[index]);
    return REACH * fabs(vec2_cross(along, across)) / fmax(vec2_length(along), vec2_length(across));
}

/* The width of the edge between two corners: its contrast over its steepest slope. */
static double edge_width_px(const Image *image, Vec2 from, Vec2 to)
{
    Vec2 across = vec2_left(vec2_unit(vec2_sub(to, from)));
    int reach = (int)(vec2_distance(from, to) / 4);
    double first = 0;
    double last[2] = {0, 0};
    double steepest = 1e-9;
    for (int step = -reach; step <= reach; step++) {
        double grey = 0;
        for (int i = -PROFILE_LINES; i <= PROFILE_LINES; i++)
            grey += board_grey_near(
                image, vec2_step(vec2_mix(from, to, 0.5 + PROFILE_SPACING * i), across, step));
        if (step == -reach)
            first = last[0] = last[1] = grey;
        steepest = fmax(steepest, fabs(grey - last[1]) / 2);
        last[1] = last[0];
        last[0] = grey;
    }
    return fabs(last[0] - first) / steepest;
}

/* A corner's window must reach well past the blur, so a soft photo is measured in a reduction. */
static int sharp_level(const Image *image, const Board *board, const Points *corners, int coarsest)
{
    size_t columns = (size_t)board->columns;
    const size_t outermost[4] = {0, columns - 2, corners->count - columns, corners->count - 2};
    double width_px = 0;
    for (int i = 0; i < 4; i++)
        width_px +=
            edge_width_px(image, corners->items[outermost[i]], corners->items[outermost[i] + 1]) /
            4;
    int level = 0;
    while (level < coarsest && width_px > WIDEST_EDGE_PX * (1 << level))
        level++;
    return level;
}

static bool refine_corners(const Pyramid *pyramid, int found_level, const Tone *tone,
                           const Board *board, Points *corners)
{
    rescale(corners, 1 << found_level);
    int level = sharp_level(&pyramid->levels[0], board, corners, found_level);
    rescale(corners, 1.0 / (1 << level));
    for (int i = 0; i < (int)corners->count; i++) {
        if (!board_corner_refine(&pyramid->levels[level], tone,
                                 fmax(reach_at(board, corners, i), LEAST_REACH_PX),
                                 &corners->items[i]))
            return false;
    }
    rescale(corners, 1 << level);
    return board_is_regular(board, corners);
}

static bool first_square_is_black(const Image *image, const Board *board, const Points *corners)
{
    int lightness = 0;
    for (int column = 0; column < (board->columns - 1) / 2 * 2; column++) {
        Vec2 middle =
            vec2_mix(corners->items[column], corners->items[column + board->columns + 1], 0.5);
        lightness += (column % 2 == 0 ? 1 : -1) * board_grey_near(image, middle);
    }
    return lightness < 0;
}

static bool explain(const Board *board, GridSighting seen, Error *error)
{
    int expected = board->columns * board->rows;
    int long_side = board->columns > board->rows ? board->columns : board->rows;
    if (seen.corners < FEWEST_CORNERS || seen.short_side < 2)
        return FAIL(error, "Light the board evenly, without glare, and check the focus.",
                    "no checkerboard was found");
    if (seen.long_side != long_side || seen.short_side != expected / long_side)
        return FAIL(error,
                    "If that is the whole board, set board.corners to these numbers: it counts "
                    "inner corners, one fewer than squares. If not, show the whole board.",
                    "the checkerboard shows %dx%d corners, not %dx%d", seen.long_side,
                    seen.short_side, board->columns, board->rows);
    return FAIL(error, "Keep fingers, glare, hard shadows and the picture's rim off the squares.",
                "some of the checkerboard's corners are hidden or unclear");
}

bool board_find(const Image *image, const Tone *tone, const Board *board, Points *corners_px,
                Error *error)
{
    Points corners = board_corners_mm(board);
    Pyramid pyramid = pyramid_build(image, board);
    GridSighting largest = {0};
    bool found = false;
    for (int level = pyramid.count - 1; level >= 0 && !found; level--)
        found = find_in_level(&pyramid, level, board, &corners, &largest) &&
                refine_corners(&pyramid, level, tone, board, &corners);
    pyramid_free(&pyramid);
    if (!found) {
        ARRAY_FREE(&corners);
        return explain(board, largest, error);
    }
    board_orient(board, &corners, vec2(1, 0));
    if (board_has_marked_corner(board) && !first_square_is_black(image, board, &corners))
        points_reverse(&corners);
    *corners_px = corners;
    return true;
}
