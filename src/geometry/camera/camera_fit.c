/* What the two fitters share: reprojection, the first homography, and carrying the fit's
 * uncertainty to the table. */
#include "geometry/camera/camera_fit.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "geometry/camera/homography.h"

void camera_fit_misses(const TargetViews *views, size_t view, const Lens *lens,
                       const Matrix3 *ideal_from_target, double *out)
{
    for (size_t i = 0; i < views->corner_count; i++) {
        Vec2 predicted = pixel_from_ideal(lens, matrix3_map(ideal_from_target, views->target[i]));
        *out++ = predicted.x - views->views[view][i].x;
        *out++ = predicted.y - views->views[view][i].y;
    }
}

bool camera_fit_homography(const TargetViews *views, size_t view, const Lens *lens,
                           Matrix3 *ideal_from_target)
{
    Vec2 *ideal = memory_new(views->corner_count, sizeof *ideal);
    for (size_t i = 0; i < views->corner_count; i++)
        ideal[i] = ideal_from_pixel(lens, views->views[view][i]);
    bool fitted =
        homography_fit((PointPairs){views->target, ideal, views->corner_count}, ideal_from_target);
    free(ideal);
    return fitted;
}

void camera_fit_keep_covariance(CameraFit *fit, const double *covariance, size_t stride)
{
    double variance_px = fit->rms_px * fit->rms_px / 2; /* of one coordinate */
    for (size_t i = 0; i < fit->term_count; i++) {
        for (size_t k = 0; k < fit->term_count; k++)
            fit->covariance[i][k] =
                covariance[i * stride + k] * variance_px / (CAMERA_FIT_NUDGE * CAMERA_FIT_NUDGE);
    }
}

double camera_fit_doubt_mm(const CameraFit *fit, Vec2 pixel, double z_mm)
{
    Vec2 fitted = table_from_pixel(&fit->model, pixel, z_mm);
    Vec2 moves[CAMERA_FIT_TERMS];
    for (size_t i = 0; i < fit->term_count; i++)
        moves[i] = vec2_sub(table_from_pixel(&fit->nudged[i], pixel, z_mm), fitted);
    double variance = 0;
    for (size_t i = 0; i < fit->term_count; i++) {
        for (size_t k = 0; k < fit->term_count; k++)
            variance += fit->covariance[i][k] * vec2_dot(moves[i], moves[k]);
    }
    return sqrt(fabs(variance));
}
