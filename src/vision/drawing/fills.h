/* Tells a drawing's filled areas from its lines. */
#pragma once

#include "geometry/strokes.h"
#include "vision/ink/ink.h"
#include "vision/ink/ink_depths.h"

/* Moves the filled areas from the ink's mask to `fills`, a mask that stays empty if there are none.
 * They are the ink wider than `widest_line_px`, or if that is NAN, much wider than its pen. */
bool fills_take(Ink *ink, const InkDepths *depths, double widest_line_px, double pixel_mm,
                Image *fills, Error *error);

/* Carries each line that stops just short of a filled area on to its edge. */
void fills_meet_lines(const Image *fills, const InkDepths *depths, Strokes *lines);
