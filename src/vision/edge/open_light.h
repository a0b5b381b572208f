/* On a table with no netting, only its light tells the table from a reflection on the leather.
 * Rings and places are in cells, and the mask is a settled one. */
#pragma once

#include "vision/outline/table_photo.h"

/* Whether a hole is brighter or darker than the table round its patch can explain. The light is
 * read `gap_cells` further in than blur reaches. */
bool open_light_differs(const TableView *view, const Image *mask, const Points *outer,
                        const Points *hole, int gap_cells);

/* Whether the light steps from one even level to another on the way out from an edge. */
bool open_light_steps(const TableView *view, const Image *mask, Vec2 cell, Vec2 to_light,
                      int gap_cells);
