/* A few dozen points that stand for a shape on a map. */
#pragma once

#include "geometry/shape.h"
#include "plan/nest/scan.h"

/* Each stands for about the same area, and the first few already span the shape. They lie a little
 * inside its edge, so that a part which nearly fits still finds its opening. */
typedef struct {
    Vec2 at[FEELERS];
} Feelers;

/* From convex anticlockwise rings, and about `centre`. */
Feelers feelers_of_pieces(const Polylines *pieces, Vec2 centre);
