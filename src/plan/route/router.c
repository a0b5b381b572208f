/* A* over the corners of the patches and obstacles, grown by the clearance. It is lazy twice over:
 * a leg is tested against the leather only when the search comes to rely on it, and a patch's
 * corners join the search only when it has blocked a leg. The cost follows the route, not the
 * number of patches.
 */
#include "plan/route/router.h"

#include <stdint.h>

#include "base/least_first.h"
#include "geometry/region.h"
#include "geometry/simplify.h"

#define CORNER_TOLERANCE_MM 0.1
/* A squeezed leg counts this many times its length, which keeps such legs short. */
#define SQUEEZE_COST 6.0
enum { START, GOAL };

typedef struct {
    RouteCorner corner;
    double cost_mm; /* from the start; INFINITY until it is reached */
    int parent;
} Node;

typedef struct {
    double cost_mm, bound_mm; /* at its end, and at least at the goal */
    int from, to;
    bool squeezed; /* tested, and passable only so */
} Leg;

typedef struct {
    Router *router;
    double longest_mm;
    ARRAY(Node) nodes;
    ARRAY(Leg) heap;
    Ints reached, blockers;
} Search;

static void add_corners(const Router *router, const Points *grown, double tolerance_mm,
                        bool any_turn, RouteBlocker *blocker)
{
    Points ring = {0};
    simplify_ring(grown, tolerance_mm, &ring);
    for (size_t i = 0; i < ring.count; i++) {
        Vec2 at = ring.items[i];
        RouteCorner corner = {at, vec2_sub(ring.items[(i + ring.count - 1) % ring.count], at),
                              vec2_sub(ring.items[(i + 1) % ring.count], at)};
        if (any_turn)
            corner = (RouteCorner){.at = at};
        if (vec2_cross(corner.ahead, corner.back) >= 0 && box_contains(router->site->limits, at))
            ARRAY_PUSH(&blocker->corners, corner);
    }
    ARRAY_FREE(&ring);
}

/* Three tolerances are spent: on the patch, on the round corners, and on the grown outline. Should
 * GEOS fail there are no corners, and so no route that needs them. */
static void add_grown(const Router *router, const Patch *patch, double clearance_mm, bool any_turn,
                      RouteBlocker *blocker)
{
    double tolerance_mm = fmin(CORNER_TOLERANCE_MM, clearance_mm / 2);
    Patch coarse = simplify_patch(patch, tolerance_mm);
    Patches one = patches_of_one(&coarse), grown = {0};
    region_offset(&one, clearance_mm + 3.01 * tolerance_mm, tolerance_mm, &grown, NULL);
    for (size_t i = 0; i < grown.count; i++)
        for (size_t ring = 0; ring <= grown.items[i].holes.count; ring++)
            add_corners(router, patch_ring(&grown.items[i], ring), tolerance_mm, any_turn, blocker);
    patches_free(&grown);
    patch_free(&coarse);
}

static const RouteBlocker *blocker_of(Router *router, int index)
{
    RouteBlocker *blocker = &router->blockers[index];
    const Patches *patches = router->site->outlines;
    if (blocker->made)
        return blocker;
    blocker->made = true;
    if ((size_t)index >= patches->count) {
        Patch area = {.outer = router->obstacles->all->items[(size_t)index - patches->count].ring};
        add_grown(router, &area, router->site->obstacle_mm, false, blocker);
        return blocker;
    }
    add_grown(router, &patches->items[index], router->clearance_mm, router->squeeze_mm > 0,
              blocker);
    if (router->squeeze_mm > 0)
        add_grown(router, &patches->items[index], router->squeeze_mm, false, blocker);
    return blocker;
}

/* The index of something that is in a move's way, or -1. */
static int blocker_on(const Router *router, Vec2 from, Vec2 to, double clearance_mm)
{
    const DyeSite *site = router->site;
    const EdgeSegment *edge = edge_index_any_near_move(&site->leather, from, to, clearance_mm);
    if (edge)
        return edge->owner;
    const Obstacle *obstacle = obstacle_near_move(router->obstacles, from, to, site->obstacle_mm);
    return obstacle ? (int)site->outlines->count + (int)(obstacle - router->obstacles->all->items)
                    : -1;
}

bool router_is_clear(const Router *router, Vec2 from, Vec2 to)
{
    return blocker_on(router, from, to, router->clearance_mm) < 0;
}

static void heap_push(Search *search, Leg leg)
{
    if (leg.bound_mm < search->longest_mm)
        LEAST_FIRST_PUSH(&search->heap, bound_mm, leg);
}

/* A shortest route only grazes a corner: both of its neighbours lie to one side. */
static bool grazes(const RouteCorner *corner, Vec2 along)
{
    return vec2_cross(along, corner->back) * vec2_cross(along, corner->ahead) > -1e-9;
}

static void offer_legs(Search *search, int from, size_t first_to)
{
    const Node *nodes = search->nodes.items, *origin = &nodes[from];
    for (size_t to = first_to; to < search->nodes.count; to++) {
        Vec2 along = vec2_sub(nodes[to].corner.at, origin->corner.at);
        /* The two ends may lie inside a grown outline, from where nothing grazes it. */
        if (nodes[to].cost_mm < INFINITY ||
            !(from == START || to == GOAL ||
              (grazes(&origin->corner, along) && grazes(&nodes[to].corner, along))))
            continue;
        double cost_mm = origin->cost_mm + vec2_length(along);
        double rest_mm = vec2_distance(nodes[to].corner.at, nodes[GOAL].corner.at);
        heap_push(search, (Leg){cost_mm, cost_mm + rest_mm, from, (int)to, false});
    }
}

static void discover(Search *search, int index)
{
    for (size_t i = 0; i < search->blockers.count; i++)
        if (search->blockers.items[i] == index)
            return;
    ARRAY_PUSH(&search->blockers, index);
    const RouteBlocker *blocker = blocker_of(search->router, index);
    size_t first = search->nodes.count;
    for (size_t i = 0; i < blocker->corners.count; i++)
        ARRAY_PUSH(&search->nodes, (Node){blocker->corners.items[i], INFINITY, START});
    for (size_t i = 0; i < search->reached.count; i++)
        offer_legs(search, search->reached.items[i], first);
}

static bool is_passable(Search *search, const Leg *leg, double clearance_mm)
{
    int blocker = blocker_on(search->router, search->nodes.items[leg->from].corner.at,
                             search->nodes.items[leg->to].corner.at, clearance_mm);
    if (blocker >= 0)
        discover(search, blocker);
    return blocker < 0;
}

static void try_leg(Search *search, Leg leg)
{
    const Router *router = search->router;
    if (leg.squeezed || is_passable(search, &leg, router->clearance_mm)) {
        search->nodes.items[leg.to].cost_mm = leg.cost_mm;
        search->nodes.items[leg.to].parent = leg.from;
        ARRAY_PUSH(&search->reached, leg.to);
        if (leg.to != GOAL)
            offer_legs(search, leg.to, GOAL);
    } else if (router->squeeze_mm > 0 && is_passable(search, &leg, router->squeeze_mm)) {
        double more_mm = (SQUEEZE_COST - 1) * (leg.cost_mm - search->nodes.items[leg.from].cost_mm);
        heap_push(search,
                  (Leg){leg.cost_mm + more_mm, leg.bound_mm + more_mm, leg.from, leg.to, true});
    }
}

bool router_find(Router *router, Vec2 from, Vec2 to, double longest_mm, Points *route)
{
    double least_mm = router->squeeze_mm > 0 ? router->squeeze_mm : router->clearance_mm;
    if (blocker_on(router, from, from, least_mm) >= 0 || blocker_on(router, to, to, least_mm) >= 0)
        return false;
    Search search = {.router = router, .longest_mm = longest_mm};
    ARRAY_PUSH(&search.nodes, (Node){{.at = from}, 0, START});
    ARRAY_PUSH(&search.nodes, (Node){{.at = to}, INFINITY, START});
    ARRAY_PUSH(&search.reached, START);
    offer_legs(&search, START, GOAL);
    size_t most_blockers = router->most_blockers ? router->most_blockers : SIZE_MAX;
    while (search.heap.count > 0 && search.nodes.items[GOAL].cost_mm == INFINITY &&
           search.blockers.count <= most_blockers) {
        Leg leg = {0};
        LEAST_FIRST_POP(&search.heap, bound_mm, &leg);
        if (search.nodes.items[leg.to].cost_mm == INFINITY)
            try_leg(&search, leg);
    }
    bool found = search.nodes.items[GOAL].cost_mm < INFINITY;
    size_t first = route->count;
    for (int node = GOAL; found && node != START; node = search.nodes.items[node].parent)
        ARRAY_PUSH(route, search.nodes.items[node].corner.at);
    if (found)
        points_reverse(&(Points){route->items + first, route->count - first, 0});
    ARRAY_FREE(&search.nodes);
    ARRAY_FREE(&search.heap);
    ARRAY_FREE(&search.reached);
    ARRAY_FREE(&search.blockers);
    return found;
}

static size_t blocker_count(const Router *router)
{
    return router->site->outlines->count + router->obstacles->all->count;
}

Router router_create(const DyeSite *site, const ObstacleIndex *obstacles, double clearance_mm,
                     double squeeze_mm)
{
    Router router = {site, obstacles, clearance_mm, squeeze_mm, 0, NULL};
    router.blockers = NEW(RouteBlocker, blocker_count(&router) + 1);
    return router;
}

void router_free(Router *router)
{
    for (size_t i = 0; i < blocker_count(router); i++)
        ARRAY_FREE(&router->blockers[i].corners);
    free(router->blockers);
}
