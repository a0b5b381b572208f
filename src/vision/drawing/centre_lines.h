/* One stroke along the middle of each pen line: straight on through crossings, with its corners
 * sharp and no whiskers. */
#pragma once

#include "geometry/strokes.h"
#include "vision/drawing/line_graph.h"

/* In pixels, with a point about every pixel. */
Strokes centre_lines(Ink *ink, const InkDepths *depths, LineSizes sizes);
