/* The laser's program for a layout of drawn parts. */
#pragma once

#include "geometry/toolpath.h"
#include "plan/cut/drawn_layout.h"
#include "settings/settings.h"

/* The beam makes a wider mark where it first goes through, so it starts up to this far out in the
 * waste. */
#define LONGEST_LEAD_MM 1.0

/* It starts and ends at the machine's home with the beam off. A step's `edge` is its part, from 1.
 * `narrow` receives, for each kind, how many of its places are narrower than the kerf. */
bool drawn_path(const DrawnLayout *layout, const Patches *sheet, const Settings *settings,
                Toolpath *path, Ints *narrow, Error *error);
