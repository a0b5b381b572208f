/* Takes the netting out of the mask. A thin strap looks just like a wire, so lines are wiped out
 * only where the open table shows netting, and only those that are no darker than it. */
#pragma once

#include "vision/outline/table_photo.h"

/* How many cells from each side of a dark line may be wire. */
int outline_wire_cells(const TableView *view);

/* `even` is the photo as a share of the smooth lighting, and may be the mask itself. With `shaded`,
 * only the cells that it marks with 255 can be wire. Otherwise the netting is looked for,
 * and the result says whether it shows. */
bool outline_wipe_wires(const TableView *view, const Image *even, const Image *shaded, Image *mask);
