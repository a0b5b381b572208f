/* The offset of a patch, found by rolling a disc round it. It is many times quicker than GEOS, and
 * smooths no hollow away, but it does not take every shape. */
#pragma once

#include "geometry/shape.h"

/* Fills a zeroed `grown` with the area within `offset_mm` of the patch. It has a hole for each of
 * the patch's, in the same order, which has no points where the disc does not fit. Vertices and
 * chords are within about `tolerance_mm` of the exact offset, and no chord is over 1 mm long.
 *
 * False, with nothing to free, where the offset runs into a distant part of itself, as at the neck
 * of a pocket. region_offset() takes those. */
bool rolled_offset(const Patch *patch, double offset_mm, double tolerance_mm, Patch *grown);
