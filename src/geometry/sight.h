/* Where a photo shows open table. It answers from the pixels and knows nothing of the outlines, so
 * a verifier that asks it does not share their mistakes. Vision makes one; any thread may ask. */
#pragma once

#include <stdatomic.h>

#include "geometry/shape.h"

typedef struct Sight Sight;

struct Sight {
    /* Whether the table is seen under all of a disc that is swept along `track`. If not,
     * `hidden_at` gets a place where it is not. */
    bool (*shows_open)(const Sight *sight, const Points *track, double radius_mm, Vec2 *hidden_at);
    void (*destroy)(Sight *sight);
    double resolution_mm; /* nearer than this to a dark edge, its blur dims the table */
    atomic_int other_users;
};

/* Both take null. The last user to let go destroys it. */
Sight *sight_share(Sight *sight);
void sight_release(Sight *sight);
