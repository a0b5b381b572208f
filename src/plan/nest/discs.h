/* Eight discs that stand roughly for a shape, for a quick guess at how two shapes overlap. */
#pragma once

#include "plan/nest/stamp.h"

/* Of the area that these convex pieces make up, about `centre`. */
Discs discs_of_pieces(const Polylines *pieces, Vec2 centre);
