/* Measures a photo of the board: its corners, and the shift of its edges.
 *
 * A picture style moves every edge towards its light or its dark side, but by symmetry leaves the
 * corners in place. So the line between two corners is where an edge truly is, and the outline's
 * own edge measurement, run there, shows how far it is misled. */
#include "vision/board/board_photo.h"

#include "vision/edge/edge_step.h"

static const double SHORTEST_EDGE_PX = 26; /* the edge's window must not reach the next edge */
static const double SAMPLE_SPACING =
    0.15; /* of an edge, between its three samples: clear of the corners */
enum { FEWEST_SAMPLES_PER_CORNER = 2 }; /* of nearly six; fewer are not typical of the board */
static const double STRAY_PX = 0.6;     /* from the mean: a speck, not the edge */

BoardPhoto board_photo_named(const char *name)
{
    BoardPhoto photo = {.edge_shift_px = NAN};
    string_copy_printable(photo.name, sizeof photo.name, name);
    return photo;
}

static void measure_edge(const Image *image, const Tone *tone, Vec2 from, Vec2 to, Doubles *shifts)
{
    double length_px = vec2_distance(from, to);
    if (length_px < SHORTEST_EDGE_PX)
        return;
    Vec2 middle = vec2_mix(from, to, 0.5);
    Vec2 to_light = vec2_left(vec2_unit(vec2_sub(to, from)));
    if (board_grey_near(image, vec2_step(middle, to_light, length_px / 4)) <
        board_grey_near(image, vec2_step(middle, to_light, -length_px / 4)))
        to_light = vec2_scale(to_light, -1);
    for (int i = -1; i <= 1; i++) {
        double shift_px = 0;
        if (edge_measure_step(image, tone, vec2_mix(from, to, 0.5 + SAMPLE_SPACING * i), to_light,
                              &shift_px))
            ARRAY_PUSH(shifts, shift_px);
    }
}

static double mean_near(const Doubles *values, double centre, double reach)
{
    double sum = 0;
    size_t count = 0;
    for (size_t i = 0; i < values->count; i++) {
        if (fabs(values->items[i] - centre) <= reach) {
            sum += values->items[i];
            count++;
        }
    }
    return count > 0 ? sum / (double)count : NAN;
}

/* The lens bows neighbouring edges alike while their light sides alternate, so that cancels. */
static double edge_shift_px(const Image *image, const Tone *tone, const Board *board,
                            const Points *corners)
{
    size_t columns = (size_t)board->columns;
    Doubles shifts = {0};
    for (size_t i = 0; i < corners->count; i++) {
        if ((i + 1) % columns != 0)
            measure_edge(image, tone, corners->items[i], corners->items[i + 1], &shifts);
        if (i + columns < corners->count)
            measure_edge(image, tone, corners->items[i], corners->items[i + columns], &shifts);
    }
    double shift_px = NAN;
    if (shifts.count > FEWEST_SAMPLES_PER_CORNER * corners->count)
        shift_px = mean_near(&shifts, mean_near(&shifts, 0, INFINITY), STRAY_PX);
    ARRAY_FREE(&shifts);
    return shift_px;
}

bool board_photo_measure(BoardPhoto *photo, const Image *image, const Settings *settings,
                         bool on_table)
{
    Board board = board_from_settings(settings);
    Tone tone = tone_from_gamma(settings->camera.gamma);
    photo->width_px = image->width;
    photo->height_px = image->height;
    if (!board_find(image, &tone, &board, &photo->corners, &photo->problem))
        return false;
    if (on_table) {
        double px_per_mm =
            points_length(&(Points){photo->corners.items, (size_t)board.columns, 0}) /
            ((board.columns - 1) * board.square_mm);
        photo->edge_shift_px = edge_shift_px(image, &tone, &board, &photo->corners) -
                               settings->board.ink_spread_mm * px_per_mm;
    }
    return true;
}

void board_photos_free(BoardPhotos *photos)
{
    for (size_t i = 0; i < photos->count; i++)
        ARRAY_FREE(&photos->items[i].corners);
    ARRAY_FREE(photos);
}
