/* Compares a measured board or gauge with its known shape. */
#include "vision/calibration/accuracy.h"

#include "vision/board/board_place.h"
#include "vision/calibration/correction.h"

static const double GAUGE_MATCH_MM = 0.5;     /* between a ring's diameter and the gauge's */
static const double GAUGE_ROUNDNESS_MM = 0.3; /* a turned disc is far rounder, leather is not */

static Vec2 mean_point(const Points *points)
{
    Vec2 mean = {0, 0};
    for (size_t i = 0; i < points->count; i++)
        mean = vec2_step(mean, points->items[i], 1 / (double)points->count);
    return mean;
}

static void map_points(Points *points, const Matrix3 *map)
{
    for (size_t i = 0; i < points->count; i++)
        points->items[i] = matrix3_map(map, points->items[i]);
}

/* Turns and moves `shape`, without stretching it, to lie closest to `measured`. */
static void lay_over(Points *shape, const Points *measured)
{
    Vec2 from = mean_point(shape);
    Vec2 to = mean_point(measured);
    Vec2 turn = {0, 0};
    for (size_t i = 0; i < shape->count; i++) {
        Vec2 a = vec2_sub(shape->items[i], from);
        Vec2 b = vec2_sub(measured->items[i], to);
        turn = vec2_add(turn, vec2(vec2_dot(a, b), vec2_cross(a, b)));
    }
    double angle = atan2(turn.y, turn.x);
    for (size_t i = 0; i < shape->count; i++)
        shape->items[i] = vec2_add(to, vec2_rotate(vec2_sub(shape->items[i], from), angle));
}

/* A true board is rigid in square axes, which jogged corners need not give. Marks do. */
static bool expect_anywhere(const Settings *settings, const Board *board, const Points *measured,
                            Points *expected, Error *error)
{
    static const double SQUARE[] = {1, 0, 0, 1};
    const double *axes = correction_is_given(settings) ? SQUARE : settings->calibration.axes;
    Matrix3 machine_from_square = {{{axes[0], axes[1], 0}, {axes[2], axes[3], 0}, {0, 0, 1}}};
    Matrix3 square_from_machine;
    if (!matrix3_invert(&machine_from_square, &square_from_machine))
        return FAIL_USAGE(error, "Run 'panto calibrate' again.", "calibration.axes is singular");
    Points square = points_copy(measured);
    map_points(&square, &square_from_machine);
    Vec2 x = vec2_sub(square.items[1], square.items[0]);
    Vec2 y = vec2_sub(square.items[board->columns], square.items[0]);
    if (vec2_cross(x, y) < 0)
        map_points(expected, &(Matrix3){{{1, 0, 0}, {0, -1, 0}, {0, 0, 1}}});
    lay_over(expected, &square);
    map_points(expected, &machine_from_square);
    ARRAY_FREE(&square);
    return true;
}

static void add_corners(Accuracy *accuracy, const Points *measured, const Points *expected,
                        const char *name, Text *report)
{
    double squares = 0;
    double worst_mm = 0;
    for (size_t i = 0; i < measured->count; i++) {
        double error_mm = vec2_distance(measured->items[i], expected->items[i]);
        ARRAY_PUSH(&accuracy->samples, (AccuracySample){measured->items[i], error_mm});
        squares += error_mm * error_mm;
        worst_mm = fmax(worst_mm, error_mm);
    }
    text_printf(report, "%s: %zu corners, %.4f mm RMS, the worst %.4f mm\n", name, measured->count,
                sqrt(squares / (double)measured->count), worst_mm);
}

bool accuracy_add_board(Accuracy *accuracy, const Settings *settings, const CameraModel *model,
                        BoardPhoto *photo, bool placed, Text *report, Error *error)
{
    BoardPlace place;
    Correction correction;
    if (!correction_load(settings, &correction, error))
        return false;
    if (placed && settings->calibration.version >= 2 && settings->calibration.needs_marks)
        return FAIL_USAGE(error, "Check the position with a sheet of marks.",
                          "this calibration was made with the board lying anywhere");
    if (placed &&
        !(board_place(settings, &place, error) && board_align(settings, &photo->corners, error)))
        return false;
    Board board = board_from_settings(settings);
    Points expected = board_corners_mm(&board);
    Points measured = points_copy(&photo->corners);
    for (size_t i = 0; i < measured.count; i++)
        measured.items[i] =
            table_from_pixel(model, measured.items[i], settings->board.thickness_mm);
    if (placed) {
        map_points(&expected, &place.machine_from_board);
        map_points(&expected, &correction.table_from_calibration);
    }
    bool compared = placed || expect_anywhere(settings, &board, &measured, &expected, error);
    if (compared)
        add_corners(accuracy, &measured, &expected, photo->name, report);
    if (compared && !isnan(photo->edge_shift_px))
        ARRAY_PUSH(&accuracy->edge_errors_px, photo->edge_shift_px - model->edge_shift_px);
    ARRAY_FREE(&expected);
    ARRAY_FREE(&measured);
    return compared;
}

/* Between the furthest and the nearest point of the ring. */
static double out_of_round_mm(const Points *ring, Vec2 centre)
{
    double furthest_mm = 0;
    for (size_t i = 0; i < ring->count; i++)
        furthest_mm = fmax(furthest_mm, vec2_distance(ring->items[i], centre));
    return furthest_mm - ring_distance(ring, centre);
}

static void add_gauge(Accuracy *accuracy, const CameraModel *model, const Points *ring,
                      bool is_hole, double diameter_mm, Text *report)
{
    Vec2 centre = ring_centroid(ring);
    double measured_mm = 2 * sqrt(fabs(ring_area(ring)) / M_PI);
    double unround_mm = out_of_round_mm(ring, centre);
    if (fabs(measured_mm - diameter_mm) > GAUGE_MATCH_MM || unround_mm > GAUGE_ROUNDNESS_MM)
        return;
    double proud_mm = (is_hole ? -1 : 1) * (measured_mm - diameter_mm) / 2;
    ARRAY_PUSH(&accuracy->samples, (AccuracySample){centre, proud_mm});
    double mm_per_pixel =
        camera_model_mm_per_pixel(model, pixel_from_table(model, centre, model->plane_z_mm));
    ARRAY_PUSH(&accuracy->edge_errors_px, proud_mm / mm_per_pixel);
    text_printf(report, "%s at X%.0f Y%.0f: %.4f mm across (%+.4f), %.4f mm out of round\n",
                is_hole ? "hole" : "disc", centre.x, centre.y, measured_mm,
                measured_mm - diameter_mm, unround_mm);
}

bool accuracy_add_gauges(Accuracy *accuracy, const CameraModel *model, const Patches *patches,
                         double diameter_mm, Text *report, Error *error)
{
    size_t before = accuracy->samples.count;
    for (size_t i = 0; i < patches->count; i++) {
        for (size_t k = 0; k <= patches->items[i].holes.count; k++)
            add_gauge(accuracy, model, patch_ring(&patches->items[i], k), k > 0, diameter_mm,
                      report);
    }
    return accuracy->samples.count > before ||
           FAIL(error, "Check the diameter, and that material.thickness_mm is the gauge's.",
                "nothing on the table is round and within %g mm of %g mm across", GAUGE_MATCH_MM,
                diameter_mm);
}

void accuracy_free(Accuracy *accuracy)
{
    ARRAY_FREE(&accuracy->samples);
    ARRAY_FREE(&accuracy->edge_errors_px);
}
