/* The parts that the settings ask for, and the sheet's area made ready for nesting them. */
#pragma once

#include "plan/cut/nest.h"
#include "settings/settings.h"

/* Refuses a part that lacks its size or has another shape's, and settings with no parts. */
bool cut_part_kinds(const Settings *settings, PartKinds *kinds, Error *error);

/* Nests the parts on the sheet's usable pieces, by the cut settings. */
bool cut_nest(const Patches *sheet, const Settings *settings, const Progress *progress,
              Layout *layout, Error *error);
