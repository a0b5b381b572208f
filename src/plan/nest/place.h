/* Finds a place for one part among the others: the best openings on a map are slid downhill. */
#pragma once

#include "plan/nest/arrangement.h"

/* Moves the part to where its weighted overlap is least. */
void place_again(Arrangement *arrangement, int part);
/* Finds where a new part overlaps least. False when it is too large for the box. */
bool place_least_overlap(Arrangement *arrangement, Spot *spot, int tries);
/* Finds a free place for a new part, as far left as `tries` searches get. False if there is none.
 */
bool place_leftmost(Arrangement *arrangement, Spot *spot, int tries);
