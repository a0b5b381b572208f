/* Places the lens of a model that knows only its plane. With the principal point taken as the
 * picture's centre, one measured height fixes the focal length, and the homography then gives the
 * point under the lens, also for a tilted camera. */
#include <math.h>

#include "geometry/camera/camera_fit.h"
#include "geometry/least_squares.h"

enum { GRID = 3, SAMPLES = GRID * GRID, TERMS = 7 };
static const double HEIGHT_WEIGHT = 100;

typedef struct {
    Vec2 plane[SAMPLES];
    Vec2 seen[SAMPLES]; /* undistorted, about the principal point, in the model's focal lengths */
    double above_plane_mm;
    double zoom; /* the true focal length over the model's */
    Pose pose;
} Placement;

static void misses(const void *context, size_t group, const double *terms, const double *own,
                   double *out)
{
    (void)group;
    (void)own;
    const Placement *placement = context;
    Pose pose = pose_adjusted(&placement->pose, terms);
    Matrix3 ideal_from_plane = pose_homography(&pose);
    double zoom = placement->zoom * exp(terms[6]);
    for (int i = 0; i < SAMPLES; i++) {
        Vec2 predicted = vec2_scale(matrix3_map(&ideal_from_plane, placement->plane[i]), zoom);
        *out++ = predicted.x - placement->seen[i].x;
        *out++ = predicted.y - placement->seen[i].y;
    }
    *out = HEIGHT_WEIGHT * (fabs(pose_origin(&pose).z) / placement->above_plane_mm - 1);
}

bool camera_fit_height(CameraModel *model, double lens_z_mm)
{
    Placement placement = {.above_plane_mm = lens_z_mm - model->plane_z_mm};
    if (placement.above_plane_mm <= 0)
        return false;
    for (int i = 0; i < SAMPLES; i++) {
        int row = i / GRID;
        Vec2 pixel = {model->width_px * (i % GRID + 1) / 4.0, model->height_px * (row + 1) / 4.0};
        placement.seen[i] = ideal_from_pixel(&model->lens, pixel);
        placement.plane[i] = table_from_pixel(model, pixel, model->plane_z_mm);
    }
    double mm_per_pixel = camera_model_mm_per_pixel(model, camera_model_centre_pixel(model));
    placement.zoom = placement.above_plane_mm / mm_per_pixel / model->lens.fx;
    Matrix3 unzoom = {{{1, 0, 0}, {0, 1, 0}, {0, 0, placement.zoom}}};
    Matrix3 ideal_from_plane = matrix3_multiply(&unzoom, &model->ideal_from_plane);
    placement.pose = pose_from_homography(&ideal_from_plane, placement.plane[SAMPLES / 2]);

    LeastSquares problem = {.shared_count = TERMS,
                            .group_count = 1,
                            .rows = 2 * SAMPLES + 1,
                            .residuals = misses,
                            .context = &placement};
    double terms[TERMS] = {0};
    if (isnan(least_squares_solve(&problem, terms, NULL)))
        return false;
    Pose pose = pose_adjusted(&placement.pose, terms);
    model->lens_position = pose_origin(&pose);
    model->lens_position.z = lens_z_mm;
    model->knows_height = true;
    return true;
}
