/* Moves the tip, ink shut, from place to place round the leather, and lifts it when it must. */
#pragma once

#include "geometry/toolpath.h"
#include "plan/dye/dye_site.h"
#include "plan/route/router.h"

/* Any number of threads may use one at once. */
typedef struct {
    const DyeSite *site;
    Router lowered, lifted;
    Router squeezed, threaded; /* lifted, for a pocket behind a narrow slit, or a hairline one */
} Travel;

Travel travel_create(const DyeSite *site);
/* Each adds the moves from the end of `path` to `to`, or returns false and adds nothing. A lowered
 * tip keeps its margin from the leather, and clear of the tank. */
bool travel_lowered(const Travel *travel, Vec2 to, Toolpath *path);
bool travel_lifted(const Travel *travel, Vec2 to, Toolpath *path, Error *error);
/* Straight on, whatever lies below. */
void travel_straight(const Travel *travel, Vec2 to, Toolpath *path);
void travel_free(Travel *travel);
