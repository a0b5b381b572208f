/* Rotations, and the passage between poses and homographies. */
#include "geometry/camera/pose.h"

#include <math.h>

/* Rodrigues' formula. */
static Vec3 turned(Vec3 v, Vec3 axis, double angle)
{
    Vec3 along = vec3_scale(axis, vec3_dot(axis, v) * (1 - cos(angle)));
    Vec3 around = vec3_scale(vec3_cross(axis, v), sin(angle));
    return vec3_add(vec3_add(vec3_scale(v, cos(angle)), around), along);
}

Matrix3 rotation_from_vector(Vec3 turn)
{
    double angle = vec3_length(turn);
    Vec3 axis = angle > 0 ? vec3_scale(turn, 1 / angle) : (Vec3){0, 0, 1};
    return matrix3_from_columns(turned((Vec3){1, 0, 0}, axis, angle),
                                turned((Vec3){0, 1, 0}, axis, angle),
                                turned((Vec3){0, 0, 1}, axis, angle));
}

Vec3 pose_origin(const Pose *camera_from_object)
{
    const Matrix3 *rotation = &camera_from_object->rotation;
    Vec3 translation = camera_from_object->translation;
    return (Vec3){-vec3_dot(matrix3_column(rotation, 0), translation),
                  -vec3_dot(matrix3_column(rotation, 1), translation),
                  -vec3_dot(matrix3_column(rotation, 2), translation)};
}

Matrix3 pose_homography(const Pose *camera_from_object)
{
    const Matrix3 *rotation = &camera_from_object->rotation;
    return matrix3_from_columns(matrix3_column(rotation, 0), matrix3_column(rotation, 1),
                                camera_from_object->translation);
}

Pose pose_from_homography(const Matrix3 *ideal_from_object, Vec2 seen)
{
    Vec3 at = matrix3_apply(ideal_from_object, (Vec3){seen.x, seen.y, 1});
    double size = sqrt(vec3_length(matrix3_column(ideal_from_object, 0)) *
                       vec3_length(matrix3_column(ideal_from_object, 1)));
    double scale = (at.z < 0 ? -1 : 1) / size;
    Vec3 x = vec3_unit(vec3_scale(matrix3_column(ideal_from_object, 0), scale));
    Vec3 z = vec3_unit(vec3_cross(x, vec3_scale(matrix3_column(ideal_from_object, 1), scale)));
    Pose pose = {.rotation = matrix3_from_columns(x, vec3_cross(z, x), z)};
    pose.translation =
        vec3_sub(vec3_scale(at, scale), matrix3_apply(&pose.rotation, (Vec3){seen.x, seen.y, 0}));
    return pose;
}

Pose pose_adjusted(const Pose *pose, const double change[6])
{
    Matrix3 turn = rotation_from_vector((Vec3){change[0], change[1], change[2]});
    return (Pose){matrix3_multiply(&turn, &pose->rotation),
                  vec3_add(pose->translation, (Vec3){change[3], change[4], change[5]})};
}
