/* Finds the usable part of a translucent, wrinkled sheet: all of it but its holes and dark creases.
 */
#pragma once

#include "settings/settings.h"
#include "vision/raster/flat_photo.h"

typedef struct {
    Patches usable; /* in machine millimetres; a crease may part one sheet into several pieces */
    double area_mm2;
    size_t defects; /* that lie wholly inside it */
} Sheet;

/* By the cut settings. `empty` is a photo of the empty table, or null. Refuses an empty table and
 * a sheet over its edge. */
bool sheet_find(const FlatPhoto *view, const Image *empty, const Settings *settings, Sheet *sheet,
                Error *error);
