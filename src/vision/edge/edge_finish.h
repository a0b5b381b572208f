/* From measured points on the table to the finished ring: smooth sides that meet in sharp corners.
 */
#pragma once

#include "vision/edge/edge_ring.h"
#include "vision/outline/table_photo.h"

/* `rounding_px` is the radius that measuring gives a sharp corner. */
Points edge_ring_finish(const TableView *view, const EdgeRing *ring, double rounding_px);
