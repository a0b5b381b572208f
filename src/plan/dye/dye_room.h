/* Whether the tip has room to follow an edge. */
#pragma once

#include "plan/dye/dye_site.h"

/* `line` is the tip's path along an edge of `patch`. Refuses it, naming the place, where another
 * patch, an obstacle, the tank or a travel limit is in the way. */
bool dye_room_check(const DyeSite *site, int patch, const Points *line, Error *error);
