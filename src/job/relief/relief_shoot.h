/* What is made from the station's own photos under lamps. Each photo is first replaced by a PNG
 * without its EXIF tag: a camera that looks straight down sets that at random. */
#pragma once

#include "base/text.h"
#include "settings/settings.h"

/* Adds the value for relief.light to `light`. */
bool relief_shoot_lamps(const Settings *settings, Bytes *photos, size_t count, Text *light,
                        Text *report, Error *error);

/* A 16-bit PNG of the heights, cut down to the object. */
bool relief_shoot_heights(const Settings *settings, Bytes *photos, size_t count, Bytes *height_map,
                          Text *report, Error *error);
