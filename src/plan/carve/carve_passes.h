/* What the passes of carve_plan() share. They work in the map's frame. */
#pragma once

#include "plan/carve/carve.h"

typedef struct {
    const HeightMap *map;
    const CarveOptions *options;
    double top_mm;
    Toolpath *path;
} Carving;

bool carve_rough(const Carving *carving, Error *error);
bool carve_finish(const Carving *carving, Error *error);

/* From anywhere to `to`, over the block. Down to `cleared_mm` the cutter meets little or nothing.
 */
void carve_enter(const Carving *carving, Vec3 to, double cleared_mm);
/* A cut, slowed so that the cutter sinks no faster than it may plunge. */
void carve_cut(const Carving *carving, Vec3 to);
/* Refuses a path that has grown past what a program may hold. */
bool carve_check_size(const Carving *carving, Error *error);
