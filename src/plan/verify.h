/* The checks that every toolpath must pass before it is written or run, whatever the job. A job's
 * own verifier is given only a path that has passed them. */
#pragma once

#include "base/error.h"
#include "geometry/toolpath.h"
#include "settings/settings.h"

/* The machine's travel limits in X and Y. */
Box verify_travel_limits(const Settings *settings);

/* Every number is finite, every feed positive and every arc round, and the path does not end with
 * ink, beam or spindle on. */
bool verify_form(const Toolpath *path, Error *error);
/* The path stays inside the travel limits, the bulges of arcs included, and in Z if it has Z. */
bool verify_limits(const Toolpath *path, const Settings *settings, Error *error);
/* Both of the above. */
bool verify_toolpath(const Toolpath *path, const Settings *settings, Error *error);
/* `reached` is the `planned` path, though its moves may be split: it does the same things in the
 * same order, and strays by no more than a program's rounding. */
bool verify_follows(const Toolpath *reached, const Toolpath *planned, Error *error);
