/* From measured points on the table to the finished ring: smooth sides that meet in sharp corners.
 */
#pragma once

#include "vision/edge/edge_ring.h"
#include "vision/outline/shake.h"

Points edge_ring_finish(const TableView *view, const Drift *shake, double blur_px,
                        const EdgeRing *ring);
