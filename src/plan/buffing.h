/* A path for a buffing tool along a shoe's gauge band. */
#pragma once

#include "geometry/shoe/gauge.h"

typedef struct {
    GaugeLine line; /* followed in the direction in which it was walked */
    double across;  /* share of the way to the other line */
    double spacing_mm, offset_mm;
} BuffingOptions;

/* Adds the tool's positions, evenly spaced along its own path, each with the shoe's normal. Along a
 * closed line the first is not repeated. Refuses an offset too large for a hollow. */
bool buffing_plan(const Gauge *gauge, const BuffingOptions *options, SurfacePoints *path,
                  Error *error);
