/* Where to put the magnets that carry a part: hidden under it, and near enough to every edge. */
#pragma once

#include "base/error.h"
#include "geometry/shape.h"

/* No leather should lie further than this from a magnet's rim. It is a choice, not a measurement.
 */
#define MAGNET_REACH_MM 25.0

typedef struct {
    Points centres;     /* none when the part is too narrow to hide a magnet */
    double cover_mm;    /* least leather beyond any magnet's rim */
    double overhang_mm; /* furthest that the leather lies from a rim, and where */
    Vec2 overhang_at;
} MagnetPlaces;

/* Release `centres` with ARRAY_FREE(). */
bool magnet_places(const Patch *shape, double diameter_mm, MagnetPlaces *places, Error *error);
