/* A patch or an obstacle as the router sees it: the corners at which a route may turn round it. */
#pragma once

#include "plan/route/router.h"

typedef struct {
    Vec2 at;
    Vec2 back, ahead; /* along its outline; zero where a route may turn any way */
} RouteCorner;

struct RouteBlocker {
    ARRAY(RouteCorner) corners;
    Polylines outlines; /* that the corners are taken from, with the inside on their left */
};

/* `index` counts the patches, and then the obstacles. The router keeps the result. */
const RouteBlocker *route_blocker(const Router *router, int index);
/* Whether a point lies inside its outlines. It may be clear of the thing itself. */
bool route_blocker_holds(const RouteBlocker *blocker, Vec2 point);
/* Takes null. */
void route_blocker_free(RouteBlocker *blocker);
