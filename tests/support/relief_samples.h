/* Picture files for the tests and the benchmark of reliefs. */
#pragma once

#include "base/text.h"
#include "sim/ornament.h"

Bytes relief_sample_shaded(Ornament ornament, Vec3 light);

/* A height map that is hard on a planner: upright walls, a moat round an island, a slot, a ramp and
 * a few spikes one pixel wide. */
Bytes relief_sample_terraces(int side_px, uint64_t seed);

/* The spread of the error over the object, as a share of its height. */
double relief_height_error(const Grid *found, const Grid *truth);
