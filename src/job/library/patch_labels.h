/* The patches' numbers in a drawing of the table. */
#pragma once

#include "format/drawing/drawing.h"
#include "geometry/table.h"

/* On a layer of their own. `named` adds the part's name where the library has given one. */
void draw_patch_labels(Drawing *drawing, const Table *table, bool named);
