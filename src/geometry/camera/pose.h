/* A rigid placement of a flat object (the board, the table) before a camera. The camera looks along
 * its +Z, with X to the right and Y down the picture. */
#pragma once

#include "geometry/camera/matrix3.h"

typedef struct {
    Matrix3 rotation;
    Vec3 translation;
} Pose;

/* A turn about the vector's direction, by its length in radians. */
Matrix3 rotation_from_vector(Vec3 turn);

/* Where the camera is, in the object's frame. */
Vec3 pose_origin(const Pose *camera_from_object);

/* Takes the object's (x, y) to ideal picture points. */
Matrix3 pose_homography(const Pose *camera_from_object);

/* The nearest rigid pose to a homography, with the point `seen` in front of the camera. */
Pose pose_from_homography(const Matrix3 *ideal_from_object, Vec2 seen);

/* Turns the object about its origin by change[0..2] and moves it by change[3..5]. */
Pose pose_adjusted(const Pose *pose, const double change[6]);
