/* A calibration as settings, and in words. */
#include "vision/calibration/calibrate.h"
#include "vision/calibration/calibration.h"

void calibration_apply(const Calibration *calibration, Settings *settings)
{
    calibration_store(settings, &calibration->model, calibration->rms_px, calibration->views);
    if (calibration->needs_marks) {
        settings->calibration.version = 2;
        settings->calibration.needs_marks = true;
        return;
    }
    const Matrix3 *map = &calibration->place.machine_from_board;
    for (int i = 0; i < 4; i++)
        settings->calibration.axes[i] = map->at[i / 2][i % 2];
}

void calibration_describe_photos(const BoardPhotos *photos, Text *text)
{
    for (size_t i = 0; i < photos->count; i++) {
        const BoardPhoto *photo = &photos->items[i];
        if (board_photo_usable(photo))
            text_printf(text, "%7.3f px  %s%s\n", photo->rms_px, photo->name,
                        i == 0 ? " (on the table)" : "");
        else
            text_printf(text, "   skipped  %s: %s\n", photo->name, photo->problem.cause);
    }
}

/* Keeps a figure that rounds to nothing from showing as -0.000. */
static double tidy(double value, int decimals)
{
    return fabs(value) < 0.5 * pow(10, -decimals) ? 0 : value;
}

static void describe_lens(const CameraModel *model, Text *text)
{
    const Lens *lens = &model->lens;
    if (!model->knows_height) {
        text_printf(text, "Model       the board's plane and radial distortion (k1 %.4f)\n",
                    lens->k1);
        return;
    }
    text_printf(text, "Lens        fx %.1f  fy %.1f  cx %.1f  cy %.1f\n", lens->fx, lens->fy,
                lens->cx, lens->cy);
    text_printf(text, "Distortion  k1 %.4f  k2 %.4f  p1 %.5f  p2 %.5f", lens->k1, lens->k2,
                lens->p1, lens->p2);
    if (lens->k3 != 0)
        text_printf(text, "  k3 %.4f", lens->k3);
    text_add_char(text, '\n');
    text_printf(text, "Camera      %.1f mm above X%.1f Y%.1f\n", model->lens_position.z,
                model->lens_position.x, model->lens_position.y);
}

void calibration_describe(const Calibration *calibration, Text *text)
{
    const CameraModel *model = &calibration->model;
    const BoardPlace *place = &calibration->place;
    double mm_per_pixel = camera_model_mm_per_pixel(model, camera_model_centre_pixel(model));
    text_printf(text, "Error       %.3f px RMS over %d photo%s, at %.4f mm a pixel\n",
                calibration->rms_px, calibration->views, calibration->views == 1 ? "" : "s",
                mm_per_pixel);
    text_printf(text, "Certainty   %.4f mm on the table, if the board is flat and true\n",
                calibration->doubt_mm);
    describe_lens(model, text);
    if (calibration->edge_shift_measured)
        text_printf(text, "Edge shift  %+.3f px (%+.4f mm), removed from outlines\n",
                    tidy(model->edge_shift_px, 3), tidy(model->edge_shift_px * mm_per_pixel, 4));
    else
        text_add(text, "Edge shift  not measured: the squares are too small in the picture\n");
    if (calibration->needs_marks)
        text_add(text, "Machine     not measured yet: a sheet of marks comes next\n");
    if (place->tie_count > 0)
        text_printf(
            text,
            "Machine     axes %+.3f deg off square, scale X %+.2f%% Y %+.2f%%, corrected\n"
            "Corners     %d jogged to, the worst %.3f mm off; the board was turned %.2f deg\n",
            tidy(place->skew_deg, 3), tidy(100 * (place->scale.x - 1), 2),
            tidy(100 * (place->scale.y - 1), 2), place->tie_count, place->worst_tie_mm,
            tidy(place->turn_deg, 2));
}
