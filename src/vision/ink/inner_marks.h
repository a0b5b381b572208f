/* What is drawn on a filled area in a much bolder ink, such as the face of a coloured figure. */
#pragma once

#include "geometry/strokes.h"
#include "vision/ink/ink_depths.h"
#include "vision/ink/ink_levels.h"
#include "vision/raster/flat_photo.h"

/* Makes an even picture in which each area of `fills` is the paper, and its levels. It stays empty
 * when there are no such marks. The masks have the margin of vision/ink/even_drawing.h. */
bool inner_marks_find(const FlatPhoto *view, bool light_ink, const Image *fills,
                      const InkDepths *depths, Image *even, InkLevels *levels, Error *error);

/* Adds the edges of such marks' `shapes`, except where they run along the edge of their area. */
void inner_marks_add_edges(const FlatPhoto *view, const InkDepths *depths, const Patches *shapes,
                           Strokes *strokes);
