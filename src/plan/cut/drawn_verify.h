/* Measures a layout of drawn parts and its program again, on the parts' true outlines. It trusts
 * nothing that the search or the planner worked out. */
#pragma once

#include "geometry/toolpath.h"
#include "plan/cut/drawn_layout.h"
#include "settings/settings.h"

/* Every part lies at one of its angles, on the sheet, a margin from its edges and a kerf from
 * every other part, within NEST_TOLERANCE_MM. Pairs and sets are whole, and none is past its count.
 * A place can only turn and shift a part, so none is mirrored. */
bool drawn_verify_layout(const DrawnLayout *layout, const Patches *sheet, const Settings *settings,
                         Error *error);

/* For a path that has passed verify_toolpath(). The beam goes half a kerf outside every edge of
 * every part, and no nearer to any part but in a place that is narrower than the kerf. It cuts a
 * part's outer edge once, after its holes, and a hole after the parts that lie in it. It is off for
 * all travel. */
bool drawn_verify_path(const Toolpath *path, const DrawnLayout *layout, const Settings *settings,
                       Error *error);
