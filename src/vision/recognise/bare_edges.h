/* A drawing's bare lines, carried to the edge that was measured. */
#pragma once

#include "vision/recognise/overlay.h"

/* Adds stretches of the patch's own rings, with the leather on their left. The drawing gives only
 * the places where they begin and end. A line with no edge within `reach_mm` is on a hole too small
 * for the photo. */
void bare_edges_carry(const Polylines *drawn, const Overlay *overlay, const Patch *patch,
                      double reach_mm, Polylines *bare);
/* The furthest that the drawing's lines would lie from `on_table`, or those from them. It is
 * INFINITY when just one of the two has no lines. */
double bare_edges_gap_mm(const Polylines *drawn, const Overlay *overlay, const Polylines *on_table);
