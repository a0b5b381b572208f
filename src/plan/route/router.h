/* The shortest way between two points that keeps a given distance from all leather. */
#pragma once

#include "plan/dye/dye_site.h"

typedef struct {
    Vec2 at;
    Vec2 back, ahead; /* along its outline; zero where a route may turn any way */
} RouteCorner;

typedef struct {
    ARRAY(RouteCorner) corners;
    bool made;
} RouteObstacle;

typedef struct {
    const DyeSite *site;
    double clearance_mm;
    double squeeze_mm;        /* a smaller clearance, for where there is no other way; or 0 */
    RouteObstacle *obstacles; /* one for each patch, made when it first gets in the way */
} Router;

Router router_create(const DyeSite *site, double clearance_mm, double squeeze_mm);
/* Adds the points after `from`, up to `to`. False, with nothing added, when there is no route
 * within the travel limits that is shorter than `longest_mm`. */
bool router_find(Router *router, Vec2 from, Vec2 to, double longest_mm, Points *route);
void router_free(Router *router);
