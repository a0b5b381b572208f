/* From measured photos of the board to a camera model in machine millimetres, and how far to trust
 * it. */
#pragma once

#include "geometry/camera/camera_fit.h"
#include "vision/board/board_photo.h"
#include "vision/board/board_place.h"

enum { MOST_CALIBRATION_PHOTOS = 100 };

typedef struct {
    CameraModel model;
    BoardPlace place;
    int views; /* photos used */
    double rms_px;
    double doubt_mm; /* two standard deviations, at the worst place on the table */
    bool edge_shift_measured;
    bool needs_marks;     /* the board's place on the machine is not known */
    double board_stretch; /* the share by which the views show the board's Y too long, or 0 */
    ARRAY(Error) warnings;
} Calibration;

/* The first photo shows the board on the table, and must be good. Any other that is not gets its
 * `problem` and is left out. With the first alone: a homography and radial distortion. A
 * board that lies across board.x_axis, as under a turned camera, gives a result that `needs_marks`.
 */
bool calibrate(const Settings *settings, BoardPhotos *photos, Calibration *calibration,
               Error *error);
/* The same for a board that lies anywhere, under a camera turned any way. It always `needs_marks`.
 */
bool calibrate_anywhere(const Settings *settings, BoardPhotos *photos, Calibration *calibration,
                        Error *error);
void calibration_free(Calibration *calibration);

/* Puts the result into the settings' [calibration]. */
void calibration_apply(const Calibration *calibration, Settings *settings);
/* For a person: a line per photo, and the figures. Warnings are left to the caller. */
void calibration_describe_photos(const BoardPhotos *photos, Text *text);
void calibration_describe(const Calibration *calibration, Text *text);

/* Refuses a photo of the empty table in which any part of the table is not lit. */
bool calibration_check_empty_table(const Settings *settings, const CameraModel *model,
                                   const Image *photo, Error *error);
/* The furthest apart that two models of one picture size put a point of the work. */
double calibration_difference_mm(const Settings *settings, const CameraModel *model,
                                 const CameraModel *other);

/* For calibrate(): sets doubt_mm, and warns of what the photos leave uncertain. */
void calibration_judge(Calibration *calibration, const CameraFit *fit, const Settings *settings,
                       const BoardPhotos *photos);
#define CALIBRATION_WARN(calibration, ...)                                                         \
    (ARRAY_PUSH(&(calibration)->warnings, (Error){0}),                                             \
     error_set(&ARRAY_LAST(&(calibration)->warnings), BLAME_INPUT, __VA_ARGS__))
