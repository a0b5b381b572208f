/* The order in which drawn parts are cut.
 *
 * A piece that is cut free may shift, and so may waste that cuts have closed round. So each part
 * keeps an uncut way to the sheet's edge, straight along X from its furthest point: it is cut
 * before every part that lies on that way. A part in a hole thus comes before the part with the
 * hole. */
#pragma once

#include "plan/cut/drawn_layout.h"

/* For a short round trip from `home` under that rule. */
Ints drawn_order(const DrawnLayout *layout, const PartPlace *places, double kerf_mm, Vec2 home);
