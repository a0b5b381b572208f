/* Whether two photos show the same leather in the same place. */
#pragma once

#include "geometry/shape.h"

typedef struct {
    bool same_count; /* of patches, and of holes */
    double moved_mm; /* the farthest that an edge of either lies from the other's, up to 5 */
    Vec2 place;      /* where that is */
} OutlineChange;

OutlineChange outlines_compare(const Patches *before, const Patches *after);

/* Whether a plan made for `before` is no longer good. Pass outline.moved_mm; `change` may be null.
 */
bool outlines_moved(const Patches *before, const Patches *after, double tolerance_mm,
                    OutlineChange *change);
