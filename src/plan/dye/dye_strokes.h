/* What there is to dye on one patch: its loops, less what stays bare and what is done. */
#pragma once

#include "plan/dye/dye_entry.h"
#include "plan/dye/tip_loops.h"

/* One opening of the valve. */
typedef struct {
    const TipLoop *loop;
    int patch;
    Entries entries; /* never empty; the tour chooses one */
} DyeStroke;

typedef struct {
    TipLoops loops;
    ARRAY(DyeStroke) strokes;
} PatchStrokes;

/* Refuses an edge that the tip cannot follow because of another patch, the tank or the travel
 * limits. Free `found` either way. */
bool dye_strokes(const DyeSite *site, int patch, PatchStrokes *found, Error *error);
void dye_strokes_free(PatchStrokes *found);
