/* From the edge as the camera saw it to the leather's edge on the table. */
#pragma once

#include "vision/edge_ring.h"
#include "vision/shake.h"

/* Turns the ring's points into millimetres, with the leather on their left. Takes out the blur's
 * pull on curves, the picture style, the shake, the lens, and the leather's height and thickness.
 */
void edge_ring_place(const TableView *view, const Drift *shake, double blur_px, EdgeRing *ring);

/* How far the leather's top face appears outside its underside here. */
double edge_parallax_mm(const TableView *view, Vec2 point);
