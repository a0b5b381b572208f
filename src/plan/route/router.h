/* The shortest way between two points that keeps a given distance from all leather, and clear
 * of some obstacles. */
#pragma once

#include "plan/dye/dye_site.h"

typedef struct {
    Vec2 at;
    Vec2 back, ahead; /* along its outline; zero where a route may turn any way */
} RouteCorner;

typedef struct {
    ARRAY(RouteCorner) corners;
    bool made;
} RouteBlocker;

typedef struct {
    const DyeSite *site;
    const ObstacleIndex *obstacles; /* kept at the site's obstacle_mm, and never squeezed past */
    double clearance_mm;
    double squeeze_mm;      /* a smaller clearance, for where there is no other way; or 0 */
    size_t most_blockers;   /* a search that has met more gives up; 0 for no limit */
    RouteBlocker *blockers; /* each patch, then each obstacle; made when first in the way */
} Router;

Router router_create(const DyeSite *site, const ObstacleIndex *obstacles, double clearance_mm,
                     double squeeze_mm);
/* Whether a straight move keeps the full clearance. */
bool router_is_clear(const Router *router, Vec2 from, Vec2 to);
/* Adds the points after `from`, up to `to`. False, with nothing added, when there is no route
 * within the travel limits that is shorter than `longest_mm`. */
bool router_find(Router *router, Vec2 from, Vec2 to, double longest_mm, Points *route);
void router_free(Router *router);
