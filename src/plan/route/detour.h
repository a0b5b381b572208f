/* Bends a flat program's travel round the table's obstacles, for tools that are not the felt tip.
 */
#pragma once

#include "geometry/table.h"
#include "geometry/toolpath.h"
#include "settings/settings.h"

/* A rapid move that has no way round stays as it is, and the verifier then names the obstacle. */
void detour_obstacles(Toolpath *path, const Table *table, const Settings *settings,
                      double radius_mm);
