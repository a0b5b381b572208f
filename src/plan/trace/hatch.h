/* Parallel lines that cover filled areas. */
#pragma once

#include "base/error.h"
#include "geometry/strokes.h"

/* Adds lines at 45 degrees, `spacing_mm` apart, from edge to edge and round the holes. Refuses a
 * spacing that would make too many. */
bool hatch_fills(const Patches *fills, double spacing_mm, Strokes *strokes, Error *error);
