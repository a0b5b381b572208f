/* Between the settings and the camera model. */
#pragma once

#include "geometry/camera/camera_model.h"
#include "settings/settings.h"

/* In rising order of precedence, when the settings give more than one. */
typedef enum {
    CALIBRATION_NONE,
    CALIBRATION_BOARD,     /* [calibration] */
    CALIBRATION_REFERENCE, /* [reference.NAME]; the lens of a [calibration] still applies */
    CALIBRATION_SCALE,     /* camera.mm_per_pixel */
} CalibrationSource;

CalibrationSource calibration_source(const Settings *settings);

/* The model for a photo of this size, moved onto the machine by [correction] if there is one.
 * Refuses missing or incomplete settings, a size other than the calibration's, a correction of
 * another calibration, and a calibration that still needs its marks. */
bool calibration_model(const Settings *settings, int width_px, int height_px, CameraModel *model,
                       Error *error);

/* The same without [correction]: sizes and shapes are right, but the origin and the turn are those
 * that the calibration was made with. */
bool calibration_model_as_stored(const Settings *settings, int width_px, int height_px,
                                 CameraModel *model, Error *error);

/* The calibration was made without the board's place, and no marks have been measured yet. */
bool calibration_needs_marks(const Settings *settings);

/* The lit area: [table], or the whole picture under a plain scale. */
Box calibration_table(const Settings *settings, const CameraModel *model);

/* Puts the model into [calibration], dated now. */
void calibration_store(Settings *settings, const CameraModel *model, double rms_px, int views);

/* Seconds since 1970 when [calibration] was made, or 0 when it does not say. */
double calibration_made_s(const Settings *settings);
