/* What is drawn on a filled area in a much bolder ink, such as the face of a coloured figure. */
#pragma once

#include "geometry/strokes.h"
#include "vision/ink/ink_depths.h"
#include "vision/ink/ink_levels.h"
#include "vision/raster/flat_photo.h"

typedef struct {
    Image even;  /* in which each filled area is the paper; empty when there are no such marks */
    Vec2 corner; /* it shows only the part round them, from this pixel of the masks on */
    InkLevels levels, weak; /* of the marks that are traced, and of those that are reported */
} InnerMarks;

/* The masks have the margin of vision/ink/even_drawing.h. */
bool inner_marks_find(const FlatPhoto *view, bool light_ink, const Image *fills,
                      const InkDepths *depths, InnerMarks *marks, Error *error);

/* Adds the edge of a filled mark, except where it runs along the edge of the area under it. */
void inner_marks_add_edge(const FlatPhoto *view, const InkDepths *depths, const Points *ring,
                          Strokes *strokes);
