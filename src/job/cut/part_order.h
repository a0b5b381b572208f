/* What the [part.NAME] sections ask for, when any of them needs more than rows of simple shapes. */
#pragma once

#include "plan/cut/drawn_layout.h"
#include "settings/settings.h"

/* The sentences that the operator should read, each ending in LF. */
typedef struct {
    Text unit_guesses, others;
    Text details; /* indented lines of the summary, which warn of nothing */
} OrderWarnings;

/* Any part is drawn, or has angles, a mirror image or a place in a set. */
bool order_needs_search(const Settings *settings);

/* Fills in the layout's kinds and bundles, for a sheet with this grain and this usable area. Free
 * the layout and the warnings either way. */
bool order_read(const Settings *settings, double grain_rad, double usable_mm2, DrawnLayout *layout,
                OrderWarnings *warnings, Error *error);
