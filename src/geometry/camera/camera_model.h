/* Where a point above the table appears in the picture, and back.
 *
 * Every kind of calibration is the same three steps: a point is cast from the lens onto one
 * horizontal reference plane, a homography takes that plane to the ideal (pinhole) picture, and the
 * lens distorts it. The homography also carries a turned camera and skewed machine axes.
 *
 * Pixel (0, 0) is the centre of the top-left pixel. Table points are machine millimetres, and
 * heights are above the table. */
#pragma once

#include <stdbool.h>

#include "geometry/camera/lens.h"
#include "geometry/camera/matrix3.h"
#include "geometry/camera/pose.h"
#include "geometry/vector.h"

typedef struct {
    int width_px, height_px;
    Lens lens;
    Matrix3 ideal_from_plane; /* Set both through camera_model_set_plane. */
    Matrix3 plane_from_ideal;
    double plane_z_mm;
    bool knows_height;    /* When false, every z_mm below is ignored. */
    Vec3 lens_position;   /* x and y are the point under the lens. Needs knows_height. */
    double edge_shift_px; /* How far the picture style moves an edge towards its light side. */
} CameraModel;

/* Where the ray through a pixel meets the level z_mm. Above the horizon: a very distant point. */
Vec2 table_from_pixel(const CameraModel *model, Vec2 pixel, double z_mm);
Vec2 pixel_from_table(const CameraModel *model, Vec2 point, double z_mm);

/* The side of a square with the area that this pixel covers on the reference plane. */
double camera_model_mm_per_pixel(const CameraModel *model, Vec2 pixel);
Vec2 camera_model_centre_pixel(const CameraModel *model);

/* Plain scale: the origin at the picture's bottom-left corner, Y up, no height correction. */
CameraModel camera_model_from_scale(int width_px, int height_px, double mm_per_pixel);

/* A pinhole camera. The pose is of the level plane_z_mm: it takes (x, y, 0) to the camera. */
CameraModel camera_model_from_pose(int width_px, int height_px, Lens lens, Pose camera_from_plane,
                                   double plane_z_mm);

/* A camera at `position`, turned from looking straight down (X right and Y up in the picture) by a
 * rotation vector about the machine's axes. */
CameraModel camera_model_placed(int width_px, int height_px, Lens lens, Vec3 position,
                                Vec3 turn_deg);

/* False when the homography is singular. The lens and the picture's size must be set already. */
bool camera_model_set_plane(CameraModel *model, Matrix3 ideal_from_plane);

/* Re-expresses the model in another frame, given by an affine map. False when that is singular. */
bool camera_model_change_frame(CameraModel *model, Matrix3 new_from_old);
