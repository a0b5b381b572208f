/* Whether a sheet that is partly cut still lies exactly where its layout was made for it. The new
 * photo may show the kerfs and the holes of fallen parts, or neither. */
#pragma once

#include "geometry/table.h"

typedef struct {
    const Table *before; /* as photographed for the layout */
    const Table *now;
    const Polylines *cut, *to_cut;
    double tolerance_mm; /* outline.moved_mm */
} SheetEvidence;

typedef enum {
    SHEET_STAYED,
    SHEET_MOVED,
    SHEET_UNPINNED, /* what is seen of its edge would look the same after a slide or a turn */
    SHEET_LACKING   /* it stayed, but a place that is still to be cut is missing or covered */
} SheetVerdict;

/* `place` gets where to look, or NAN. */
SheetVerdict sheet_stayed(const SheetEvidence *evidence, Vec2 *place);
