/* Holds a new calibration against the table itself. The empty table must be lit wherever the model
 * says that it is, which catches a forgotten board, the gantry in view, and a wrong origin. */
#include "vision/calibration/calibrate.h"

enum { CELLS = 80, CELL_SAMPLES = 5, COMPARED = 9 };
static const double RIM_SHARE = 0.015;  /* of the table, left out all round */
static const double LEAST_LIGHT = 0.05; /* of white; room light on an unlit table stays below */
static const double SHADOW_SHARE = 0.3; /* of the table's mean light */

/* `share` runs from 0 to 1 across the table, less its rim. */
static Vec2 table_point(const Settings *settings, Vec2 share)
{
    return vec2(settings->table.width_mm * (RIM_SHARE + (1 - 2 * RIM_SHARE) * share.x),
                settings->table.height_mm * (RIM_SHARE + (1 - 2 * RIM_SHARE) * share.y));
}

/* The mean light of a cell, or NAN when it is not in the picture. */
static double cell_light(const Settings *settings, const CameraModel *model, const Image *photo,
                         const Tone *tone, Vec2 cell)
{
    Box picture = {.max = {photo->width - 1, photo->height - 1}};
    double sum = 0;
    for (int i = 0; i < CELL_SAMPLES * CELL_SAMPLES; i++) {
        int row = i / CELL_SAMPLES;
        Vec2 inside = vec2_step(cell, vec2(i % CELL_SAMPLES + 0.5, row + 0.5), 1.0 / CELL_SAMPLES);
        Vec2 pixel =
            pixel_from_table(model, table_point(settings, vec2_scale(inside, 1.0 / CELLS)), 0);
        if (!box_contains(picture, pixel))
            return NAN;
        sum += tone->linear[image_row(photo, (int)pixel.y)[(int)pixel.x]];
    }
    return sum / (CELL_SAMPLES * CELL_SAMPLES);
}

bool calibration_check_empty_table(const Settings *settings, const CameraModel *model,
                                   const Image *photo, Error *error)
{
    if (photo->width != model->width_px || photo->height != model->height_px)
        return FAIL(error, "Take every photo at one picture size.",
                    "the photo is %dx%d pixels, the board's were %dx%d", photo->width,
                    photo->height, model->width_px, model->height_px);
    Tone tone = tone_from_gamma(settings->camera.gamma);
    double sum = 0;
    int count = 0;
    double least = INFINITY;
    Vec2 darkest = {0, 0};
    for (int i = 0; i < CELLS * CELLS; i++) {
        int row = i / CELLS;
        Vec2 cell = vec2(i % CELLS, row);
        double light = cell_light(settings, model, photo, &tone, cell);
        sum += isnan(light) ? 0 : light;
        count += !isnan(light);
        if (light < least) {
            least = light;
            darkest = table_point(settings, vec2((cell.x + 0.5) / CELLS, (cell.y + 0.5) / CELLS));
        }
    }
    if (count == 0 || sum < LEAST_LIGHT * count)
        return FAIL(error, "Switch the table's light on, and check the exposure.",
                    "the table is dark");
    if (least < SHADOW_SHARE * sum / count)
        return FAIL_AT(error, darkest.x, darkest.y,
                       "Clear the table. If it is clear, check [table] and the calibration.",
                       "the table is not lit at X%.0f Y%.0f", darkest.x, darkest.y);
    return true;
}

double calibration_difference_mm(const Settings *settings, const CameraModel *model,
                                 const CameraModel *other)
{
    double z_mm = settings->table.support_height_mm;
    double furthest_mm = 0;
    for (int i = 0; i < COMPARED * COMPARED; i++) {
        int row = i / COMPARED;
        Vec2 point =
            table_point(settings, vec2_scale(vec2(i % COMPARED, row), 1.0 / (COMPARED - 1)));
        Vec2 moved = table_from_pixel(other, pixel_from_table(model, point, z_mm), z_mm);
        furthest_mm = fmax(furthest_mm, vec2_distance(point, moved));
    }
    return furthest_mm;
}
