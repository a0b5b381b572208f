/* Measured photos of the simulated board, and how far a calibration is from the true camera. */
#pragma once

#include "sim/table.h"
#include "vision/calibration/calibrate.h"

/* Settings that describe the table and its board, with no calibration. Release with free(). */
Settings *uncalibrated_settings(const SimTable *table);

/* The board on the table, then `views` tilted views. */
BoardPhotos simulated_board_photos(const SimTable *table, const Settings *settings, int views);

/* The largest error in mm over the whole table, at a height. */
double worst_model_error_mm(const SimTable *table, const CameraModel *model, double z_mm);
