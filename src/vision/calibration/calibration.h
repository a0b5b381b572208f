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

/* The model for a photo of this size. Refuses missing or incomplete settings, and a size other than
 * the calibration's. */
bool calibration_model(const Settings *settings, int width_px, int height_px, CameraModel *model,
                       Error *error);

/* The lit area: [table], or the whole picture under a plain scale. */
Box calibration_table(const Settings *settings, const CameraModel *model);

/* Puts the model into [calibration], dated now. */
void calibration_store(Settings *settings, const CameraModel *model, double rms_px, int views);

/* Seconds since 1970 when [calibration] was made, or 0 when it does not say. */
double calibration_made_s(const Settings *settings);
