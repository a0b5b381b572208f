/* Builds the camera model from whichever of the three sources the settings give, and stores one. */
#include "vision/calibration/calibration.h"

#include <string.h>
#include <time.h>

#include "base/clock.h"
#include "base/memory.h"
#include "geometry/camera/camera_fit.h"
#include "geometry/camera/homography.h"
#include "vision/calibration/correction.h"

enum { FEWEST_REFERENCES = 4 };
static const double WORST_REFERENCE_PX = 5; /* a mark picked by eye is nearer than this */
static const char RECALIBRATE[] = "Press 6 on the screen, or run 'panto calibrate' again.";
static const char CHECK_REFERENCES[] = "Check that each pixel goes with its own position_mm.";

CalibrationSource calibration_source(const Settings *settings)
{
    if (!isnan(settings->camera.mm_per_pixel))
        return CALIBRATION_SCALE;
    if (settings->reference_count > 0)
        return CALIBRATION_REFERENCE;
    bool begun = settings->calibration.width_px > 0 || !isnan(settings->calibration.fx);
    return begun ? CALIBRATION_BOARD : CALIBRATION_NONE;
}

static bool load_board(const Settings *settings, CameraModel *model, Error *error)
{
    const __typeof__(settings->calibration) *stored = &settings->calibration;
    if (stored->width_px == 0 || stored->height_px == 0 ||
        isnan(stored->fx + stored->fy + stored->cx + stored->cy + stored->homography[0]))
        return FAIL_USAGE(error, RECALIBRATE,
                          "[calibration] needs width_px, height_px, fx, fy, cx, cy and homography");
    if (model->width_px != stored->width_px || model->height_px != stored->height_px)
        return FAIL(error, "Set the camera to the calibration's picture size, or calibrate again.",
                    "the photo is %dx%d pixels, but the calibration is for %dx%d", model->width_px,
                    model->height_px, stored->width_px, stored->height_px);
    /* A file of version 1 has no k3, so one that shows here comes from a file beneath it. */
    double k3 = stored->version >= 2 ? stored->k3 : 0;
    model->lens = (Lens){stored->fx, stored->fy, stored->cx, stored->cy, stored->k1,
                         stored->k2, stored->p1, stored->p2, k3};
    model->plane_z_mm = stored->plane_z_mm;
    const double *lens = stored->lens_position_mm;
    model->knows_height = !isnan(lens[0]);
    if (model->knows_height)
        model->lens_position = vec3(lens[0], lens[1], lens[2]);
    Matrix3 homography;
    memcpy(homography.at, stored->homography, sizeof homography.at);
    return camera_model_set_plane(model, homography) ||
           FAIL_USAGE(error, RECALIBRATE, "calibration.homography describes no plane");
}

/* Marks given in the wrong order fold the plane, which puts some of them behind the camera. */
static bool check_references(const Settings *settings, const CameraModel *model, Error *error)
{
    for (int i = 0; i < settings->reference_count; i++) {
        const double *pixel = settings->reference[i].pixel;
        const double *place = settings->reference[i].position_mm;
        Vec2 predicted = pixel_from_table(model, vec2(place[0], place[1]), model->plane_z_mm);
        if (!(vec2_distance(predicted, vec2(pixel[0], pixel[1])) < WORST_REFERENCE_PX))
            return FAIL_USAGE(error, CHECK_REFERENCES,
                              "no view of a plane fits [reference.%s] together with the others",
                              settings->reference[i].name);
    }
    return true;
}

static bool load_references(const Settings *settings, CameraModel *model, Error *error)
{
    if (settings->reference_count < FEWEST_REFERENCES)
        return FAIL_USAGE(error, "Give four or more, each as a [reference.NAME] section.",
                          "%d reference points cannot fix the plane", settings->reference_count);
    if (settings->calibration.width_px > 0 && !load_board(settings, model, error))
        return false;
    Vec2 places[COUNT_OF(settings->reference)];
    Vec2 seen[COUNT_OF(settings->reference)];
    for (int i = 0; i < settings->reference_count; i++) {
        const double *pixel = settings->reference[i].pixel;
        const double *place = settings->reference[i].position_mm;
        if (!(pixel[0] <= model->width_px && pixel[1] <= model->height_px) || isnan(place[0]))
            return FAIL_USAGE(error, "Give both, as two numbers each.",
                              "[reference.%s] needs a position_mm, and a pixel within %dx%d",
                              settings->reference[i].name, model->width_px, model->height_px);
        places[i] = vec2(place[0], place[1]);
        seen[i] = ideal_from_pixel(&model->lens, vec2(pixel[0], pixel[1]));
    }
    model->knows_height = false;
    model->plane_z_mm = 0;
    Matrix3 homography;
    if (!homography_fit((PointPairs){places, seen, (size_t)settings->reference_count},
                        &homography) ||
        !camera_model_set_plane(model, homography))
        return FAIL_USAGE(error, "Choose marks near the four corners of the work.",
                          "the reference points lie in a line, or in a crossed order");
    return check_references(settings, model, error);
}

static bool apply_height(const Settings *settings, CameraModel *model, Error *error)
{
    double height_mm = settings->camera.height_mm;
    if (!model->knows_height && !isnan(height_mm) && !camera_fit_height(model, height_mm))
        return FAIL_USAGE(error, "Measure from the table to the middle of the lens.",
                          "camera.height_mm (%g) does not fit the calibration", height_mm);
    double top_mm = fmax(model->plane_z_mm,
                         settings->table.support_height_mm + settings->material.thickness_mm);
    if (model->knows_height && model->lens_position.z <= top_mm)
        return FAIL_USAGE(error, "Check table.support_height_mm, camera.height_mm and the board.",
                          "the lens, %g mm above the table, is not above the work at %g mm",
                          model->lens_position.z, top_mm);
    return true;
}

bool calibration_model_as_stored(const Settings *settings, int width_px, int height_px,
                                 CameraModel *model, Error *error)
{
    *model = (CameraModel){
        .width_px = width_px, .height_px = height_px, .lens = lens_nominal(width_px, height_px)};
    bool loaded = true;
    switch (calibration_source(settings)) {
    case CALIBRATION_NONE:
        return FAIL_USAGE(error,
                          "Press 6 on the screen. Or run 'panto calibrate' and give its file with "
                          "-c, or set camera.mm_per_pixel.",
                          "the camera is not calibrated");
    case CALIBRATION_BOARD:
        loaded = load_board(settings, model, error) && apply_height(settings, model, error);
        break;
    case CALIBRATION_REFERENCE:
        loaded = load_references(settings, model, error) && apply_height(settings, model, error);
        break;
    case CALIBRATION_SCALE:
        *model = camera_model_from_scale(width_px, height_px, settings->camera.mm_per_pixel);
        break;
    }
    model->edge_shift_px = settings->calibration.edge_shift_px;
    return loaded;
}

bool calibration_needs_marks(const Settings *settings)
{
    return calibration_source(settings) == CALIBRATION_BOARD &&
           settings->calibration.version >= 2 && settings->calibration.needs_marks &&
           !correction_is_given(settings);
}

bool calibration_model(const Settings *settings, int width_px, int height_px, CameraModel *model,
                       Error *error)
{
    Correction correction;
    if (!calibration_model_as_stored(settings, width_px, height_px, model, error) ||
        !correction_load(settings, &correction, error))
        return false;
    if (calibration_needs_marks(settings))
        return FAIL_USAGE(error,
                          "Ink and measure a sheet of marks, in the Calibration view or with "
                          "'panto marks'.",
                          "the camera is calibrated, but its place on the machine is not known");
    /* A plain scale is for a picture that does not come from the table's camera. */
    if (correction.given && calibration_source(settings) != CALIBRATION_SCALE)
        camera_model_change_frame(model, correction.table_from_calibration);
    return true;
}

Box calibration_table(const Settings *settings, const CameraModel *model)
{
    if (calibration_source(settings) == CALIBRATION_SCALE)
        return (Box){.max = vec2_scale(vec2(model->width_px, model->height_px),
                                       settings->camera.mm_per_pixel)};
    return (Box){.max = {settings->table.width_mm, settings->table.height_mm}};
}

void calibration_store(Settings *settings, const CameraModel *model, double rms_px, int views)
{
    const Lens *lens = &model->lens;
    Vec3 place = model->knows_height ? model->lens_position : vec3(NAN, NAN, NAN);
    settings->calibration = (__typeof__(settings->calibration)){
        .version = lens->k3 == 0 ? 1 : 2,
        .views = views,
        .width_px = model->width_px,
        .height_px = model->height_px,
        .rms_px = round(rms_px * 1e4) / 1e4,
        .fx = lens->fx,
        .fy = lens->fy,
        .cx = lens->cx,
        .cy = lens->cy,
        .k1 = lens->k1,
        .k2 = lens->k2,
        .k3 = lens->k3,
        .p1 = lens->p1,
        .p2 = lens->p2,
        .plane_z_mm = model->plane_z_mm,
        .lens_position_mm = {place.x, place.y, place.z},
        .axes = {1, 0, 0, 1},
        .edge_shift_px = round(model->edge_shift_px * 1e4) / 1e4,
    };
    memcpy(settings->calibration.homography, model->ideal_from_plane.at,
           sizeof settings->calibration.homography);
    clock_format(settings->calibration.date, clock_calendar_s());
}

double calibration_made_s(const Settings *settings)
{
    struct tm made = {.tm_isdst = -1};
    return strptime(settings->calibration.date, "%Y-%m-%d %H:%M:%S", &made) ? (double)mktime(&made)
                                                                            : 0;
}
