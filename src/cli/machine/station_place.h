/* Finding the running station when the settings may be wrong, or their disk may not answer. Neither
 * may stand between a person and the stop. */
#pragma once

#include "settings/layers.h"

/* Reads only the settings that say where the station is, and skips every mistake. Clears *certain
 * if a file did not answer within `patience_s`; the place is then what the other files say. */
bool station_place_find(const SettingsLayers *layers, double patience_s, char state_dir[PATH_MAX],
                        bool *certain, Error *error);
