/* Turns a line of many short chords into few lines and arcs, so that programs are small and the
 * controller's look-ahead never runs short on a curve. */
#pragma once

#include "geometry/toolpath.h"

/* Adds moves through `line`, from its first point, where the path must already be, to its last.
 * They stay within `tolerance_mm` of its vertices and of its chords, and they end on vertices, so
 * corners are kept. No arc turns by more than half a circle. For a ring, repeat the first point. */
void arc_fit(Toolpath *path, const Points *line, double tolerance_mm, double feed_mm_s);
