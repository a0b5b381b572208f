/* Fits a camera model to the corners of a flat target, seen in one photo or in several. */
#pragma once

#include <stddef.h>

#include "geometry/camera/camera_model.h"

enum { CAMERA_FIT_TERMS = 15 };

typedef struct {
    int width_px, height_px;
    const Vec2 *target; /* the corners in millimetres */
    size_t corner_count;
    const Vec2 *const *views; /* the same corners in pixels; the first view lies on the table */
    size_t view_count;
    double plane_z_mm; /* height of the target in the first view */
    bool with_k3;      /* for camera_fit_full */
} TargetViews;

typedef struct {
    CameraModel model; /* in the target's frame as the first view has it */
    double rms_px;
    double focal_doubt;    /* the focal length's relative standard deviation */
    double tilt_range_deg; /* the widest angle between two views */
    size_t term_count;     /* The rest serves camera_fit_doubt_mm. */
    CameraModel nudged[CAMERA_FIT_TERMS];
    double covariance[CAMERA_FIT_TERMS][CAMERA_FIT_TERMS]; /* in nudges */
} CameraFit;

/* Focal lengths, principal point, distortion and every view's pose, refined together.
 * view_rms_px receives one figure per view. */
bool camera_fit_full(const TargetViews *views, CameraFit *fit, double *view_rms_px);

/* The same views explained by square pixels and a target that was printed out of square. */
typedef struct {
    double stretch, doubt; /* the share by which its Y is too long, and the standard deviation */
    double rms_px;
} TargetStretch;

bool camera_fit_stretch(const TargetViews *views, TargetStretch *found);

/* A homography and radial distortion from the first view alone. The model knows no height. */
bool camera_fit_flat(const TargetViews *views, CameraFit *fit);

/* The standard deviation that the corners' scatter leaves in a measured position. */
double camera_fit_doubt_mm(const CameraFit *fit, Vec2 pixel, double z_mm);

/* Gives a model that knows only its plane the lens position that suits a measured height above
 * the table. */
bool camera_fit_height(CameraModel *model, double lens_z_mm);

/* For the fitters: the size of a nudge, and the misses of one view, two per corner. */
#define CAMERA_FIT_NUDGE 1e-5
void camera_fit_misses(const TargetViews *views, size_t view, const Lens *lens,
                       const Matrix3 *ideal_from_target, double *out);
bool camera_fit_homography(const TargetViews *views, size_t view, const Lens *lens,
                           Matrix3 *ideal_from_target);
void camera_fit_keep_covariance(CameraFit *fit, const double *covariance, size_t stride);
