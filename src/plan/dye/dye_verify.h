/* Re-measures a dyeing program against the leather. It shares no reasoning with the planner: it
 * plays the steps, and asks at each what the tip would touch. */
#pragma once

#include "geometry/toolpath.h"
#include "plan/dye/dye_site.h"

/* For a path that has passed verify_toolpath(). It holds that:
 * - the program starts and ends in the tank, and no lowered tip meets the tank's wall;
 * - a lowered tip keeps the gap from all leather, and more than that while it is not dyeing;
 * - ink flows only from a lowered, spinning tip beside an edge that is not to stay bare;
 * - the valve never opens or shuts, nor does the tip wait with ink on, at an edge;
 * - only a patch with holes is passed over, lifted and still, with the ink shut for dye.drip_s.
 * In a dry run the valve must never open. */
bool dye_verify(const DyeSite *site, const Toolpath *path, bool dry_run, Error *error);

/* Refuses a path on which the lifted tip passes over leather, unless the lift clears the leather
 * and the holders that may lie on it. A `lift_mm` of NAN is not known. */
bool dye_verify_lift(const DyeSite *site, const Toolpath *path, double lift_mm, Error *error);
