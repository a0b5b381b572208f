/* Puts a calibration, its correction and its photo of the empty table into a settings file. Each
 * function keeps whatever else is in that file. `current` are the settings in use, which name the
 * state directory; the station must reload them afterwards. */
#pragma once

#include "vision/calibration/correction.h"

/* Write [calibration], and [correction]. */
bool calibration_save(const Settings *settings, const char *path, Error *error);
bool correction_save(const Settings *settings, const char *path, Error *error);

/* `next` gives [calibration]. `empty_table` is the photo's file, or has no bytes when none was
 * taken. The calibration that it replaces is kept, together with its correction and its photo. */
bool calibration_install(const Settings *current, const Settings *next, const Bytes *empty_table,
                         const char *settings_file, Error *error);

/* Each replaces that one part, and leaves the calibration as it is. */
bool correction_install(const Settings *current, const Correction *correction,
                        const char *settings_file, Error *error);
bool empty_table_install(const Settings *current, const Bytes *photo, const char *settings_file,
                         Error *error);

/* Lays the kept calibration, with its correction and its photo, over `settings`. */
bool calibration_read_previous(Settings *settings, Error *error);

/* Exchanges the calibration in use with the kept one. */
bool calibration_restore(const Settings *current, const char *settings_file, Error *error);
