/* A small error on the board proves little: it is just as small when the views leave the lens free
 * to be wrong elsewhere. This carries the fit's uncertainty to every part of the table, and warns.
 */
#include "vision/calibration/calibrate.h"

enum { SAMPLES = 9, FEW_VIEWS = 6 };
static const double GOOD_DOUBT_MM = 0.02; /* a tenth of the usual gap */
static const double GOOD_RMS_PX = 0.5;    /* a flat board in focus gives a fifth of this */
static const double GOOD_TILT_DEG = 20;   /* the least that the manual asks for */
static const double GOOD_FOCAL_DOUBT =
    0.01;                              /* of the lens's height too: 0.01 mm at the usual heights */
static const double GOOD_TIE_MM = 0.1; /* the finest jog step that the eye can judge */
static const double GOOD_SCALE_ERROR = 0.003; /* more than belts and printers explain */
static const double GOOD_STRETCH = 0.001;     /* 0.3 mm along the table */
static const double GOOD_EDGE_SHIFT_PX = 0.5; /* a neutral picture style has a tenth of this */
static const double FOLDED_MM = 0.01; /* there and back misses by more only where the lens folds */
static const double TOLERATED_PARALLAX_MM = 0.05; /* of height between the board and the work */

static double work_top_mm(const Settings *settings)
{
    return settings->table.support_height_mm + settings->material.thickness_mm;
}

static void judge_table(Calibration *calibration, const CameraFit *fit, const Settings *settings)
{
    const CameraModel *model = &calibration->model;
    Box picture = {{-0.5, -0.5}, {model->width_px - 0.5, model->height_px - 0.5}};
    double z_mm = work_top_mm(settings);
    Vec2 worst = {0, 0};
    Vec2 unseen = {NAN, NAN};
    for (int i = 0; i < SAMPLES * SAMPLES; i++) {
        int row = i / SAMPLES;
        Vec2 point = {settings->table.width_mm * (i % SAMPLES) / (SAMPLES - 1),
                      settings->table.height_mm * row / (SAMPLES - 1)};
        Vec2 pixel = pixel_from_table(model, point, z_mm);
        /* Far outside the picture, the distortion can fold a point back into it. */
        if (!box_contains(picture, pixel) ||
            vec2_distance(table_from_pixel(model, pixel, z_mm), point) > FOLDED_MM) {
            unseen = point;
            continue;
        }
        double doubt_mm = 2 * camera_fit_doubt_mm(fit, pixel, z_mm);
        if (doubt_mm > calibration->doubt_mm) {
            calibration->doubt_mm = doubt_mm;
            worst = point;
        }
    }
    if (!isnan(unseen.x) && !calibration->needs_marks)
        CALIBRATION_WARN(calibration, "Check [table] and the board's origin, or raise the camera.",
                         "the picture does not show the table at X%.0f Y%.0f", unseen.x, unseen.y);
    if (calibration->doubt_mm > GOOD_DOUBT_MM)
        CALIBRATION_WARN(calibration, "Add tilted views with the board over that part.",
                         "the views do not pin the model down: X%.0f Y%.0f may be off by %.3f mm",
                         worst.x, worst.y, calibration->doubt_mm);
}

static void judge_lens(Calibration *calibration, const CameraFit *fit)
{
    if (fit->tilt_range_deg < GOOD_TILT_DEG || fit->focal_doubt > GOOD_FOCAL_DOUBT ||
        calibration->views < FEW_VIEWS)
        CALIBRATION_WARN(calibration, "Take 10 to 25 views, tilted 20 to 30 degrees each way.",
                         "%d views within %.0f degrees of each other do not pin the lens down",
                         calibration->views, fit->tilt_range_deg);
}

static void judge_flat(Calibration *calibration, const Settings *settings, size_t photo_count)
{
    if (photo_count > 1)
        CALIBRATION_WARN(calibration, "Take 10 to 25 views, tilted 20 to 30 degrees each way.",
                         "the views do not pin the lens down, so the table photo was used alone");
    double step_mm = settings->table.support_height_mm - settings->board.thickness_mm;
    if (isnan(settings->camera.height_mm) && fabs(step_mm) > TOLERATED_PARALLAX_MM)
        CALIBRATION_WARN(calibration, "Set camera.height_mm, or add tilted views.",
                         "the work lies %g mm %s the board's face, and that is not corrected",
                         fabs(step_mm), step_mm > 0 ? "above" : "below");
}

static void judge_place(Calibration *calibration)
{
    const BoardPlace *place = &calibration->place;
    if (place->worst_tie_mm > GOOD_TIE_MM)
        CALIBRATION_WARN(calibration, "Jog to the corners again, and look for backlash.",
                         "the jogged corners disagree by %.2f mm", place->worst_tie_mm);
    double scale_error = fmax(fabs(place->scale.x - 1), fabs(place->scale.y - 1));
    if (scale_error > GOOD_SCALE_ERROR)
        CALIBRATION_WARN(calibration, "Measure board.square_mm, and the machine's steps per mm.",
                         "the machine and the board differ in scale by %.2f%%", 100 * scale_error);
}

void calibration_judge(Calibration *calibration, const CameraFit *fit, const Settings *settings,
                       const BoardPhotos *photos)
{
    if (calibration->model.knows_height)
        judge_lens(calibration, fit);
    else
        judge_flat(calibration, settings, photos->count);
    judge_table(calibration, fit, settings);
    judge_place(calibration);
    if (fabs(calibration->board_stretch) > GOOD_STRETCH)
        CALIBRATION_WARN(calibration, "Measure the board both ways, and try another printer.",
                         "the board's squares are %.2f%% out of square",
                         100 * fabs(calibration->board_stretch));
    if (calibration->rms_px > GOOD_RMS_PX)
        CALIBRATION_WARN(calibration, "Glue the board to something flat, and check the focus.",
                         "the corners miss the model by %.2f px", calibration->rms_px);
    if (fabs(calibration->model.edge_shift_px) > GOOD_EDGE_SHIFT_PX)
        CALIBRATION_WARN(calibration,
                         "Choose a neutral picture style, and keep the board's white unclipped.",
                         "edges are shifted by %.2f px, which varies with the exposure",
                         calibration->model.edge_shift_px);
}
