/* Compares the strokes with the ink, and finds what they leave out. All in pixels. */
#pragma once

#include "geometry/strokes.h"
#include "vision/ink/ink.h"
#include "vision/ink/ink_depths.h"

typedef struct {
    size_t area_px;
    double largest_px; /* across its largest piece */
} Untraced;

/* A line covers the width of the ink that it lies on. The inside of `fills`, which may be null,
 * needs no stroke, but their rim needs one of the `edges`. Makes `lost`, a mask of the picture's
 * size, hold the rest. The depths are used up. */
void untraced_ink(InkDepths *depths, const Strokes *lines, const Patches *edges, const Image *fills,
                  Image *lost);

/* Takes the ink and its blurred rim out of a mask of all marks. */
void untraced_marks(const InkDepths *ink, Image *marks);

/* Measures a mask's pieces from `least_px` across, and adds closed lines round the largest. */
Untraced untraced_outline(const Image *lost, double least_px, Polylines *lines);
