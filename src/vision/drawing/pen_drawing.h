/* From a photo of a drawing to the strokes that copy it, in machine millimetres. */
#pragma once

#include "geometry/strokes.h"
#include "settings/settings.h"
#include "vision/raster/flat_photo.h"

typedef struct {
    Strokes strokes;
    size_t specks; /* marks left out as too small */
} PenDrawing;

/* By the trace settings. Refuses a photo with no drawing in it. Free the strokes either way. */
bool pen_drawing_find(const FlatPhoto *view, const Settings *settings, PenDrawing *drawing,
                      Error *error);
