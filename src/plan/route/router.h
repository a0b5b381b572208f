/* The shortest way between two points that keeps a given distance from all leather, and clear
 * of some obstacles. */
#pragma once

#include "plan/obstacles.h"

/* What routes go round, and where they may go. All of it is borrowed. */
typedef struct {
    const Patches *work;            /* or null, for a tool that passes over it */
    const EdgeIndex *edges;         /* of the work; owners are its patches */
    const ObstacleIndex *obstacles; /* never squeezed past */
    double obstacle_mm;             /* the least that a route keeps from one */
    Box limits;
} RouteGround;

typedef struct RouteBlocker RouteBlocker;

/* Any number of threads may use one at once. */
typedef struct {
    RouteGround ground;
    double clearance_mm;  /* from the work */
    double squeeze_mm;    /* a smaller clearance, for where there is no other way; or 0 */
    size_t most_blockers; /* a search that has met more gives up; 0 for no limit */
    RouteBlocker *_Atomic *blockers; /* each patch, then each obstacle; made when first met */
} Router;

Router router_create(RouteGround ground, double clearance_mm, double squeeze_mm);
/* Whether a straight move keeps the full clearance. */
bool router_is_clear(const Router *router, Vec2 from, Vec2 to);
/* Adds the points after `from`, up to `to`. False, with nothing added, when there is no route
 * within the travel limits that is shorter than `longest_mm`. */
bool router_find(const Router *router, Vec2 from, Vec2 to, double longest_mm, Points *route);
void router_free(Router *router);
