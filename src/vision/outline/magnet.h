/* Knows the magnets that carry the leather by their diameter, table.magnet_diameter_mm. */
#pragma once

#include "vision/outline/table_photo.h"

/* Looks along finished outlines for a magnet that shows under an edge, and gives its centre. A tab
 * of the same radius passes if its sides are straight or rounded, as does a row of scallops. */
bool magnet_find_showing(const TableView *view, const Patches *patches, Vec2 *centre);
