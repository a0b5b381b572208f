/* Long stretches of edge that lie behind a wire. A short one is carried across from both sides, but
 * the longer it is, the further the leather may stand out unseen, up to the wire's far side. */
#pragma once

#include "geometry/table.h"
#include "vision/finish/edge_window.h"

/* Moves the smoothed points away from the leather, until it cannot stand far outside them. Unless
 * they are `closed`, they run from one corner to the next. */
void edge_keep_off_hidden(const Smoothing *smoothing, const EdgePoint *points, size_t count,
                          bool closed, Vec2 *smooth);

/* Adds the stretches of a ring on the table whose outline may lie too far out to be dyed well. */
void edge_list_doubts(const EdgePoints *ring, double spacing_mm, Doubts *doubts);
