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

/* From anywhere to `to`, over the block. Down to there the cutter meets little or nothing. */
void carve_arrive(const Carving *carving, Vec3 to);
/* Sinks to way[0] from straight above it, on a ramp out along `way` and back. The cutter must be
 * allowed on all of the way, and so anywhere above it. */
void carve_ramp(const Carving *carving, const Vec3 *way, size_t count);
/* How high the ridges between the passes of a roughing layer may be. */
double carve_ridge_mm(const CarveOptions *options);
/* A cut, slowed so that the cutter sinks no faster than it may plunge. */
void carve_cut(const Carving *carving, Vec3 to);
/* Refuses a path that has grown past what a program may hold. */
bool carve_check_size(const Carving *carving, Error *error);
