/* Puts a calibration into the station's settings file, and keeps the one that it replaces. */
#pragma once

#include "settings/settings.h"

/* Writes [calibration] into a settings file, and keeps whatever else is in it. */
bool calibration_save(const Settings *settings, const char *path, Error *error);

/* `current` is in force and names the state directory. `next` gives [calibration]. `empty_table` is
 * the photo's file, or has no bytes when none was taken. */
bool calibration_install(const Settings *current, const Settings *next, const Bytes *empty_table,
                         const char *settings_file, Error *error);

/* Lays the kept calibration and its empty-table photo over `settings`. */
bool calibration_read_previous(Settings *settings, Error *error);

/* Exchanges the calibration in force with the kept one. */
bool calibration_restore(const Settings *current, const char *settings_file, Error *error);
