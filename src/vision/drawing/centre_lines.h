/* One stroke along the middle of each pen line: straight on through crossings, with its corners
 * sharp and no whiskers. */
#pragma once

#include "geometry/strokes.h"
#include "vision/drawing/ink.h"

/* In pixels, with a point about every pixel. A branch shorter than `whisker_px` is dropped, and a
 * skip of the pen up to `gap_px` is drawn over. */
Strokes centre_lines(Ink *ink, double whisker_px, double gap_px);
