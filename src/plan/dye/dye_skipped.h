/* Accounts for every millimetre of a patch's edges: dyed, left bare, or out of the tip's reach. */
#pragma once

#include "plan/dye/dye.h"
#include "plan/dye/dye_strokes.h"

/* Adds to the report's `skipped`, and to its lengths of edge. */
void dye_skipped(const DyeSite *site, int patch, const PatchStrokes *found, DyeReport *report);
