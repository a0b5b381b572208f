#include "job/flat_photo_stage.h"

#include "format/picture/picture.h"
#include "vision/calibration/calibration.h"

/* The mean of a square of pixels, so that thin lines do not break up. Black beyond the picture. */
static uint8_t mean_round(const Image *photo, Vec2 pixel, int side)
{
    if (!(pixel.x > -1 && pixel.y > -1 && pixel.x < photo->width && pixel.y < photo->height))
        return 0;
    int left = (int)clamp(pixel.x + 1 - side / 2.0, 0, photo->width - side);
    int top = (int)clamp(pixel.y + 1 - side / 2.0, 0, photo->height - side);
    int sum = 0;
    for (int y = top; y < top + side; y++)
        for (int x = left; x < left + side; x++)
            sum += image_row(photo, y)[x];
    return (uint8_t)(sum / (side * side));
}

bool flat_photo_preview(const Image *photo, const CameraModel *model, Box area, double z_mm,
                        int longer_px, Image *preview, Error *error)
{
    Vec2 size = vec2_sub(area.max, area.min);
    double cell_mm = fmax(size.x, size.y) / longer_px;
    if (!image_create(preview, lround(fmax(size.x / cell_mm, 1)), lround(fmax(size.y / cell_mm, 1)),
                      error))
        return false;
    double cell_px = cell_mm / camera_model_mm_per_pixel(model, camera_model_centre_pixel(model));
    int side = (int)clamp(round(cell_px), 1, fmin(16, fmin(photo->width, photo->height)));
    for (int y = 0; y < preview->height; y++) {
        for (int x = 0; x < preview->width; x++) {
            Vec2 at = vec2(area.min.x + (x + 0.5) * size.x / preview->width,
                           area.max.y - (y + 0.5) * size.y / preview->height);
            image_row(preview, y)[x] = mean_round(photo, pixel_from_table(model, at, z_mm), side);
        }
    }
    return true;
}

bool flat_photo_place(const JobRequest *request, double z_mm, FlatPhoto *view, JobPlan *plan,
                      Error *error)
{
    const Settings *settings = request->settings;
    view->tone = tone_from_gamma(settings->camera.gamma);
    view->z_mm = z_mm;
    if (!calibration_model(settings, view->photo.width, view->photo.height, &view->model, error))
        return false;
    view->area = plan->preview_area = calibration_table(settings, &view->model);
    return !request->preview_px || flat_photo_preview(&view->photo, &view->model, view->area, z_mm,
                                                      request->preview_px, &plan->preview, error);
}

bool flat_photo_open(const JobRequest *request, double z_mm, FlatPhoto *view, JobPlan *plan,
                     Error *error)
{
    *view = (FlatPhoto){0};
    progress_report(request->progress, "reading the photo", 0);
    if (picture_decode(request->photo, &view->photo, error))
        return flat_photo_place(request, z_mm, view, plan, error);
    error_prefix(error, "%s", request->name ? request->name : "the photo");
    return false;
}

bool flat_photo_sample_camera(const Settings *settings, CameraModel *model, Box *area, Error *error)
{
    int width_px = settings->calibration.width_px ? settings->calibration.width_px : 2400;
    int height_px = settings->calibration.height_px ? settings->calibration.height_px : 1600;
    if (!calibration_model(settings, width_px, height_px, model, error))
        return false;
    *area = calibration_table(settings, model);
    return true;
}
