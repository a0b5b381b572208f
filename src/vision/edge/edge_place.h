/* From the edge as the camera saw it to the leather's edge on the table. */
#pragma once

#include "vision/edge/edge_ring.h"
#include "vision/outline/shake.h"

/* Turns the ring's points into millimetres, with the leather on their left. Takes out the blur's
 * pull on curves, the picture style, the shake, the lens, and the leather's height and thickness.
 */
void edge_ring_place(const TableView *view, const Drift *shake, double blur_px, EdgeRing *ring);

/* From an edge that runs along the unit `heading` to where the camera sees it. One that faces away
 * from the point under the lens is outlined by the top face; any other, by the underside. */
Vec2 edge_overhang(const TableView *view, Vec2 point, Vec2 heading);
/* The most that is, for any heading. */
double edge_wall_mm(const TableView *view, Vec2 point);
