/* Tells holes from other bright places on the work. A tip is lowered into a hole, so a lamp that is
 * mirrored in glossy leather must never pass for one. */
#pragma once

#include "geometry/table.h"
#include "vision/outline/table_pattern.h"

/* Fills in pinholes and reflections, and drops what seemed to lie within those. The patches are in
 * cells. Each reflection is added to `doubts`. */
void outline_check_holes(const TablePattern *pattern, const Image *mask, Patches *patches,
                         Doubts *doubts);

/* A reflection across an edge makes a false bay, and hides where the edge is. Returns false,
 * with its place, for a bay in which the table is not seen. */
bool outline_check_bays(const TablePattern *pattern, const Image *mask, const Patches *patches,
                        Vec2 *place);

/* In place. */
void rings_to_pixels(const TableView *view, Patches *patches);
