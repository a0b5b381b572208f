/* Where the work is, cell by cell: the photo as a share of the light that would be there without
 * it, so that uneven light and the netting drop out. */
#pragma once

#include "vision/outline/table_photo.h"

/* In a settled mask, values below this are work or litter, however pale. */
enum { MASK_THRESHOLD = 128 };

typedef struct {
    Image shares; /* 255 is all the light */
    bool netted;  /* wires show, and no aligned photo of the empty table divides them out */
} TableMask;

/* `aligned` says that the empty table's photo lies on the job's to a fraction of a pixel. Free the
 * shares whatever the result. */
bool outline_mask(const TableView *view, bool aligned, TableMask *mask, Error *error);

/* For when the width of lit walls is not known: a grey band between the dark and the open table is
 * taken for one, and becomes dark. */
void outline_mask_fill_walls(const TableView *view, Image *mask);

/* Rescales the shares so that MASK_THRESHOLD lies halfway up every edge. */
void outline_mask_settle(const TableView *view, Image *mask);
