/* Orders strokes for the least travel between them, in time nearly proportional to their number. */
#pragma once

#include "geometry/strokes.h"

/* For a round trip from `home`. Open strokes may be reversed. A closed one keeps its sense, and
 * starts at whichever of its points suits the trip. If `origins` is given, it receives for each
 * stroke the place in the list that it had before. */
void strokes_order(Strokes *strokes, Vec2 home, size_t *origins);

/* The straight-line travel of that round trip, in the strokes' present order. */
double strokes_travel(const Strokes *strokes, Vec2 home);
