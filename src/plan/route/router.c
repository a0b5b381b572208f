/* A* over the corners of the patches and obstacles, grown by the clearance. It is lazy twice over:
 * a leg is tested against the leather only when the search comes to rely on it, and a patch's
 * corners join the search only when it has blocked a leg. The cost follows the route, not the
 * number of patches. */
#include "plan/route/router.h"

#include <stdint.h>

#include "base/least_first.h"
#include "plan/route/route_blocker.h"

/* A squeezed leg counts this many times its length, which keeps such legs short. */
#define SQUEEZE_COST 6.0
/* Across a crowded table, very many routes are nearly the shortest. A search that has met this many
 * blockers counts the way still to go as longer than it is, and so presses on along one of them.
 * That route is at worst longer by the same factor. */
enum { CROWD_BLOCKERS = 12 };
#define CROWD_HASTE 1.25
enum { START, GOAL, USUAL_NODES = 256 };

typedef struct {
    RouteCorner corner;
    double cost_mm; /* from the start; INFINITY until it is reached */
    double rest_mm; /* straight to the goal */
    int parent;
    bool closed; /* reached, or found to lie too near something else */
    /* An end of the route lies inside the corner's outline, from where nothing grazes it. */
    bool holds_start, holds_goal;
} Node;

typedef struct {
    double cost_mm, rank_mm; /* at its end, and as expected at the goal */
    int from, to;
    bool squeezed; /* tested, and passable only so */
} Leg;

typedef ARRAY(Leg) Legs;

typedef struct {
    const Router *router;
    double longest_mm, haste;
    ARRAY(Node) nodes;
    Legs heap;
    Ints reached, blockers;
} Search;

/* Something that is in a move's way. */
typedef struct {
    int blocker;             /* or -1 */
    const EdgeSegment *edge; /* if it is a patch */
} Hindrance;

static Hindrance hindrance_on(const Router *router, Vec2 from, Vec2 to, double clearance_mm)
{
    const RouteGround *ground = &router->ground;
    const EdgeSegment *edge = edge_index_any_near_move(ground->edges, from, to, clearance_mm);
    if (edge)
        return (Hindrance){edge->owner, edge};
    const Obstacle *obstacle = obstacle_near_move(ground->obstacles, from, to, ground->obstacle_mm);
    if (!obstacle)
        return (Hindrance){-1, NULL};
    return (Hindrance){(int)ground->work->count + (int)(obstacle - ground->obstacles->all->items),
                       NULL};
}

static double least_clearance_mm(const Router *router)
{
    return router->squeeze_mm > 0 ? router->squeeze_mm : router->clearance_mm;
}

bool router_is_clear(const Router *router, Vec2 from, Vec2 to)
{
    return hindrance_on(router, from, to, router->clearance_mm).blocker < 0;
}

static void heap_push(Search *search, Leg leg)
{
    double rest_mm = search->nodes.items[leg.to].rest_mm;
    leg.rank_mm = leg.cost_mm + search->haste * rest_mm;
    if (leg.cost_mm + rest_mm < search->longest_mm)
        LEAST_FIRST_PUSH(&search->heap, rank_mm, leg);
}

static void hasten(Search *search)
{
    Legs legs = search->heap;
    search->heap = (Legs){0};
    search->haste = CROWD_HASTE;
    for (size_t i = 0; i < legs.count; i++)
        heap_push(search, legs.items[i]);
    ARRAY_FREE(&legs);
}

/* A shortest route only grazes a corner: both of its neighbours lie to one side. */
static bool grazes(const RouteCorner *corner, Vec2 along)
{
    return vec2_cross(along, corner->back) * vec2_cross(along, corner->ahead) > -1e-9;
}

static void offer_legs(Search *search, int from, size_t first_to)
{
    const Node *nodes = search->nodes.items, origin = nodes[from];
    for (size_t to = first_to; to < search->nodes.count; to++) {
        Vec2 along = vec2_sub(nodes[to].corner.at, origin.corner.at);
        bool leaves = grazes(&origin.corner, along) || (to == GOAL && origin.holds_goal);
        if (leaves && !nodes[to].closed &&
            (grazes(&nodes[to].corner, along) || (from == START && nodes[to].holds_start)))
            heap_push(search, (Leg){origin.cost_mm + vec2_length(along), 0, from, (int)to, false});
    }
}

static void discover(Search *search, int index)
{
    for (size_t i = 0; i < search->blockers.count; i++)
        if (search->blockers.items[i] == index)
            return;
    ARRAY_PUSH(&search->blockers, index);
    if (search->blockers.count == CROWD_BLOCKERS)
        hasten(search);
    const RouteBlocker *blocker = route_blocker(search->router, index);
    size_t first = search->nodes.count;
    Vec2 goal = search->nodes.items[GOAL].corner.at;
    Node node = {.cost_mm = INFINITY,
                 .holds_start = route_blocker_holds(blocker, search->nodes.items[START].corner.at),
                 .holds_goal = route_blocker_holds(blocker, goal)};
    for (size_t i = 0; i < blocker->corners.count; i++) {
        node.corner = blocker->corners.items[i];
        node.rest_mm = vec2_distance(node.corner.at, goal);
        ARRAY_PUSH(&search->nodes, node);
    }
    for (size_t i = 0; i < search->reached.count; i++)
        offer_legs(search, search->reached.items[i], first);
}

static bool is_passable(Search *search, const Leg *leg, double clearance_mm)
{
    Vec2 from = search->nodes.items[leg->from].corner.at;
    Vec2 to = search->nodes.items[leg->to].corner.at;
    Hindrance met = hindrance_on(search->router, from, to, clearance_mm);
    if (met.edge && vec2_distance(to, segment_nearest(met.edge->from, met.edge->to, to)) <
                        least_clearance_mm(search->router))
        search->nodes.items[leg->to].closed = true;
    if (met.blocker >= 0)
        discover(search, met.blocker);
    return met.blocker < 0;
}

static void try_leg(Search *search, Leg leg)
{
    const Router *router = search->router;
    if (leg.squeezed || is_passable(search, &leg, router->clearance_mm)) {
        search->nodes.items[leg.to].cost_mm = leg.cost_mm;
        search->nodes.items[leg.to].closed = true;
        search->nodes.items[leg.to].parent = leg.from;
        ARRAY_PUSH(&search->reached, leg.to);
        if (leg.to != GOAL)
            offer_legs(search, leg.to, GOAL);
    } else if (router->squeeze_mm > 0 && is_passable(search, &leg, router->squeeze_mm)) {
        double more_mm = (SQUEEZE_COST - 1) * (leg.cost_mm - search->nodes.items[leg.from].cost_mm);
        heap_push(search, (Leg){leg.cost_mm + more_mm, 0, leg.from, leg.to, true});
    }
}

bool router_find(const Router *router, Vec2 from, Vec2 to, double longest_mm, Points *route)
{
    if (vec2_distance(from, to) < longest_mm && router_is_clear(router, from, to)) {
        ARRAY_PUSH(route, to);
        return true;
    }
    double least_mm = least_clearance_mm(router);
    if (hindrance_on(router, from, from, least_mm).blocker >= 0 ||
        hindrance_on(router, to, to, least_mm).blocker >= 0)
        return false;
    Search search = {.router = router, .longest_mm = longest_mm, .haste = 1};
    ARRAY_RESERVE(&search.nodes, USUAL_NODES);
    ARRAY_RESERVE(&search.heap, USUAL_NODES);
    ARRAY_RESERVE(&search.reached, USUAL_NODES);
    ARRAY_PUSH(&search.nodes, (Node){{.at = from}, .closed = true});
    ARRAY_PUSH(&search.nodes, (Node){{.at = to}, .cost_mm = INFINITY});
    ARRAY_PUSH(&search.reached, START);
    offer_legs(&search, START, GOAL);
    size_t most_blockers = router->most_blockers ? router->most_blockers : SIZE_MAX;
    while (search.heap.count > 0 && search.nodes.items[GOAL].cost_mm == INFINITY &&
           search.blockers.count <= most_blockers) {
        Leg leg = {0};
        LEAST_FIRST_POP(&search.heap, rank_mm, &leg);
        if (!search.nodes.items[leg.to].closed)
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
    return router->ground.work->count + router->ground.obstacles->all->count;
}

Router router_create(RouteGround ground, double clearance_mm, double squeeze_mm)
{
    static const Patches no_work;
    static const EdgeIndex no_edges;
    if (!ground.work) {
        ground.work = &no_work;
        ground.edges = &no_edges;
    }
    Router router = {ground, clearance_mm, squeeze_mm, 0, NULL};
    router.blockers = memory_new(blocker_count(&router), sizeof *router.blockers);
    return router;
}

void router_free(Router *router)
{
    for (size_t i = 0; i < blocker_count(router); i++)
        route_blocker_free(router->blockers[i]);
    free((void *)router->blockers);
}
