/* The way back to the water tank from wherever the tip has stopped. */
#pragma once

#include "base/error.h"
#include "geometry/table.h"
#include "geometry/toolpath.h"
#include "settings/settings.h"

/* Fills a zeroed `path` with a verified program that starts at `from`: ink and spin off, lift,
 * round the leather, and down into the tank. From a hole it crosses the narrowest bridge, and from
 * above leather it makes for the nearest edge. With null `table`, all of the lit table counts as
 * leather. Free the path either way. */
bool tank_route(const Table *table, Vec2 from, const Settings *settings, Toolpath *path,
                Error *error);
