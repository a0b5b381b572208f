/* Projection between the table and the picture, and the simple ways to build a model. */
#include "geometry/camera/camera_model.h"

#include <math.h>

/* Like matrix3_map, but a point on or behind the horizon goes far away instead of flipping. */
static Vec2 map_in_front(const Matrix3 *homography, Vec2 point)
{
    Vec3 mapped = matrix3_apply(homography, (Vec3){point.x, point.y, 1});
    double depth = fmax(mapped.z, 1e-9 * (fabs(mapped.x) + fabs(mapped.y)));
    return (Vec2){mapped.x / depth, mapped.y / depth};
}

/* Slides a point along its ray to the lens, from one height to another. */
static Vec2 slide_along_ray(const CameraModel *model, Vec2 point, double from_z_mm, double to_z_mm)
{
    if (!model->knows_height)
        return point;
    Vec3 lens = model->lens_position;
    double scale = (lens.z - to_z_mm) / (lens.z - from_z_mm);
    return (Vec2){lens.x + (point.x - lens.x) * scale, lens.y + (point.y - lens.y) * scale};
}

Vec2 table_from_pixel(const CameraModel *model, Vec2 pixel, double z_mm)
{
    Vec2 on_plane = map_in_front(&model->plane_from_ideal, ideal_from_pixel(&model->lens, pixel));
    return slide_along_ray(model, on_plane, model->plane_z_mm, z_mm);
}

Vec2 pixel_from_table(const CameraModel *model, Vec2 point, double z_mm)
{
    Vec2 on_plane = slide_along_ray(model, point, z_mm, model->plane_z_mm);
    return pixel_from_ideal(&model->lens, map_in_front(&model->ideal_from_plane, on_plane));
}

double camera_model_mm_per_pixel(const CameraModel *model, Vec2 pixel)
{
    Vec2 here = table_from_pixel(model, pixel, model->plane_z_mm);
    Vec2 right = table_from_pixel(model, (Vec2){pixel.x + 1, pixel.y}, model->plane_z_mm);
    Vec2 below = table_from_pixel(model, (Vec2){pixel.x, pixel.y + 1}, model->plane_z_mm);
    return sqrt(fabs(vec2_cross(vec2_sub(right, here), vec2_sub(below, here))));
}

Vec2 camera_model_centre_pixel(const CameraModel *model)
{
    return (Vec2){(model->width_px - 1) / 2.0, (model->height_px - 1) / 2.0};
}

bool camera_model_set_plane(CameraModel *model, Matrix3 ideal_from_plane)
{
    Matrix3 inverse;
    if (!matrix3_invert(&ideal_from_plane, &inverse))
        return false;
    /* A homography's sign is free. Choose it so that what the camera looks at has positive depth.
     */
    Vec2 axis = ideal_from_pixel(&model->lens, camera_model_centre_pixel(model));
    double sign = matrix3_apply(&inverse, (Vec3){axis.x, axis.y, 1}).z < 0 ? -1 : 1;
    model->ideal_from_plane = matrix3_scaled(&ideal_from_plane, sign);
    model->plane_from_ideal = matrix3_scaled(&inverse, sign);
    return true;
}

bool camera_model_change_frame(CameraModel *model, Matrix3 new_from_old)
{
    Matrix3 old_from_new;
    if (!matrix3_invert(&new_from_old, &old_from_new))
        return false;
    Vec2 under = matrix3_map(&new_from_old, (Vec2){model->lens_position.x, model->lens_position.y});
    model->lens_position.x = under.x;
    model->lens_position.y = under.y;
    return camera_model_set_plane(model, matrix3_multiply(&model->ideal_from_plane, &old_from_new));
}

CameraModel camera_model_from_scale(int width_px, int height_px, double mm_per_pixel)
{
    CameraModel model = {.width_px = width_px, .height_px = height_px, .lens = {.fx = 1, .fy = 1}};
    double scale = 1 / mm_per_pixel;
    Matrix3 pixel_from_plane = {{{scale, 0, -0.5}, {0, -scale, height_px - 0.5}, {0, 0, 1}}};
    camera_model_set_plane(&model, pixel_from_plane);
    return model;
}

CameraModel camera_model_from_pose(int width_px, int height_px, Lens lens, Pose camera_from_plane,
                                   double plane_z_mm)
{
    CameraModel model = {.width_px = width_px,
                         .height_px = height_px,
                         .lens = lens,
                         .plane_z_mm = plane_z_mm,
                         .knows_height = true,
                         .lens_position = pose_origin(&camera_from_plane)};
    model.lens_position.z += plane_z_mm;
    camera_model_set_plane(&model, pose_homography(&camera_from_plane));
    return model;
}

CameraModel camera_model_placed(int width_px, int height_px, Lens lens, Vec3 position,
                                Vec3 turn_deg)
{
    static const Matrix3 LOOKING_DOWN = {{{1, 0, 0}, {0, -1, 0}, {0, 0, -1}}};
    Matrix3 unturn = rotation_from_vector(vec3_scale(turn_deg, -M_PI / 180));
    Pose pose = {.rotation = matrix3_multiply(&LOOKING_DOWN, &unturn)};
    pose.translation = vec3_scale(matrix3_apply(&pose.rotation, position), -1);
    return camera_model_from_pose(width_px, height_px, lens, pose, 0);
}
