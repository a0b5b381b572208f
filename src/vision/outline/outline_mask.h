/* Where the leather is, cell by cell: the photo as a share of the light that would be there without
 * it, so that uneven light and the netting drop out. */
#pragma once

#include "vision/outline/table_photo.h"

/* Mask values below this are leather, however pale. */
enum { MASK_THRESHOLD = 128 };

/* How many cells from each side of a dark line are wiped out as wire. */
int outline_wire_cells(const TableView *view);

/* `aligned` says that the empty table's photo lies on the job's to a fraction of a pixel. */
bool outline_mask(const TableView *view, bool aligned, Image *mask, Error *error);
