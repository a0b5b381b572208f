/* Evidence of how the picture has shifted since the empty table was photographed. The netting gives
 * it finely, but repeats; the light box's frame settles which repeat. */
#pragma once

#include "vision/outline/table_photo.h"

/* At this pixel of the photo, the empty table's picture lies `shift_px` further along `direction`.
 */
typedef struct {
    Vec2 at_px, direction;
    double shift_px;
} ShakeClue;

typedef struct {
    ARRAY(ShakeClue) clues;
    size_t matched, lost; /* places that were found again, and not */
    double contrast;      /* of the wires, over what it was: it falls as the focus softens */
} ShakeClues;

/* From wires and marks on the open table. */
ShakeClues shake_clues_in_netting(const TableView *view);

/* From the two sides of the lit area that cross this axis: 0 for X, 1 for Y. */
void shake_clues_add_frame(const TableView *view, int axis, ShakeClues *clues);
