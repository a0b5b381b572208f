/* The simple shapes that the settings ask for, and the sheet's area made ready for nesting them. */
#pragma once

#include "plan/cut/nest.h"
#include "settings/settings.h"

typedef __typeof__(((Settings *)NULL)->part[0]) PartSection;

/* How many of the keys for a size it sets. */
int cut_part_sizes(const PartSection *part);
/* Refuses a value of that key which is set but is not a whole number. */
bool cut_part_whole(const PartSection *part, const char *key, double value, Error *error);
/* Refuses a part that lacks its size or has another shape's. */
bool cut_part_kind(const Settings *settings, int index, PartKind *kind, Error *error);
/* All of them. Refuses settings with no parts. */
bool cut_part_kinds(const Settings *settings, PartKinds *kinds, Error *error);

/* Nests the parts on the sheet's usable pieces, by the cut settings. */
bool cut_nest(const Patches *sheet, const Settings *settings, const Progress *progress,
              Layout *layout, Error *error);
