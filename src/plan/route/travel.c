/* Travel is written as feed moves, which are straight on every controller. Its corners are rounded,
 * since a controller all but stops at a sharp one. */
#include "plan/route/travel.h"

/* Rather than go this much further than the straight line, the next kind of route is tried. */
#define DETOUR_SHARE 4.0
#define DETOUR_MM 100.0
#define SQUEEZED_MM 0.2
#define THREADED_MM 0.005
#define SMALLEST_FILLET_MM 0.4
/* The controller takes a slighter turn than this at full speed. */
#define SLIGHT_TURN_RAD 0.04
/* To wind round more things than this takes longer than a lift. */
enum { MOST_LOWERED_BLOCKERS = 8 };

Travel travel_create(const DyeSite *site)
{
    /* A little under the radius, so that it can start from a dyeing tip's place with no gap. */
    double lifted_mm = fmax(site->radius_mm - 0.1, site->radius_mm / 2);
    double lowered_mm = site->offset_mm + site->settings->dye.travel_margin_mm;
    RouteGround low = {site->outlines, &site->leather, &site->obstacles, site->obstacle_mm,
                       site->limits};
    RouteGround high = low;
    high.obstacles = &site->tall;
    Travel travel = {site, router_create(low, lowered_mm, 0), router_create(high, lifted_mm, 0),
                     router_create(high, lifted_mm, fmin(SQUEEZED_MM, lifted_mm)),
                     router_create(high, lifted_mm, THREADED_MM)};
    travel.lowered.most_blockers = MOST_LOWERED_BLOCKERS;
    return travel;
}

void travel_straight(const Travel *travel, Vec2 to, Toolpath *path)
{
    if (vec2_distance(vec3_xy(toolpath_end(path)), to) > 1e-9)
        toolpath_line(path, to, travel->site->settings->machine.travel_mm_s);
}

/* The arc lies between the corner, which is clear, and its own two chords. */
static bool fillet_is_clear(const Router *router, Vec2 from, Vec2 middle, Vec2 to)
{
    return router_is_clear(router, from, middle) && router_is_clear(router, middle, to);
}

/* Rounds the corner at `at`, using no more than the given lengths of its two legs. */
static void add_corner(const Travel *travel, const Router *router, Vec2 at, Vec2 next,
                       double most_ahead_mm, Toolpath *path)
{
    const Settings *settings = travel->site->settings;
    Vec2 back = vec2_sub(vec3_xy(toolpath_end(path)), at);
    Vec2 in = vec2_scale(vec2_unit(back), -1), out = vec2_unit(vec2_sub(next, at));
    double turn_rad = atan2(vec2_cross(in, out), vec2_dot(in, out));
    double slope = tan(fabs(turn_rad) / 2), speed_mm_s = settings->machine.travel_mm_s;
    double full_speed_radius_mm = speed_mm_s * speed_mm_s / settings->machine.acceleration_mm_s2;
    double cut_mm = fmin(fmin(vec2_length(back), most_ahead_mm), full_speed_radius_mm * slope);
    while (fabs(turn_rad) > SLIGHT_TURN_RAD && cut_mm > SMALLEST_FILLET_MM * fmax(slope, 0.25)) {
        double radius_mm = cut_mm / slope;
        Vec2 from = vec2_step(at, in, -cut_mm), to = vec2_step(at, out, cut_mm);
        Vec2 centre = vec2_step(from, vec2_left(in), copysign(radius_mm, turn_rad));
        if (fillet_is_clear(router, from,
                            vec2_step(centre, vec2_unit(vec2_sub(at, centre)), radius_mm), to)) {
            travel_straight(travel, from, path);
            toolpath_arc(path, to, centre, turn_rad < 0,
                         speed_mm_s * sqrt(radius_mm / full_speed_radius_mm));
            return;
        }
        cut_mm *= 0.6;
    }
    travel_straight(travel, at, path);
}

static bool add_route(const Travel *travel, const Router *router, Vec2 to, double longest_mm,
                      Toolpath *path)
{
    Points route = {0};
    if (!router_find(router, vec3_xy(toolpath_end(path)), to, longest_mm, &route))
        return false;
    for (size_t i = 0; i + 1 < route.count; i++) {
        double ahead_mm = vec2_distance(route.items[i], route.items[i + 1]);
        add_corner(travel, router, route.items[i], route.items[i + 1],
                   i + 2 < route.count ? ahead_mm / 2 : ahead_mm, path);
    }
    travel_straight(travel, to, path);
    ARRAY_FREE(&route);
    return true;
}

static double longest_detour_mm(const Toolpath *path, Vec2 to)
{
    return DETOUR_SHARE * vec2_distance(vec3_xy(toolpath_end(path)), to) + DETOUR_MM;
}

static bool passes_tank(const DyeSite *site, const Toolpath *path, size_t first)
{
    Points line = {0};
    ARRAY_PUSH(&line, vec3_xy(toolpath_before(path, first)));
    for (size_t i = first; i < path->steps.count; i++)
        step_flatten(&path->steps.items[i], toolpath_before(path, i), 0.05, &line);
    bool passes = false;
    for (size_t i = 1; i < line.count; i++)
        passes |= vec2_distance(segment_nearest(line.items[i - 1], line.items[i], site->tank),
                                site->tank) < site->tank_mm + 0.1;
    ARRAY_FREE(&line);
    return passes;
}

bool travel_lowered(const Travel *travel, Vec2 to, Toolpath *path)
{
    size_t first = path->steps.count;
    if (!add_route(travel, &travel->lowered, to, longest_detour_mm(path, to), path))
        return false;
    if (!passes_tank(travel->site, path, first))
        return true;
    path->steps.count = first;
    return false;
}

bool travel_lifted(const Travel *travel, Vec2 to, Toolpath *path, Error *error)
{
    return add_route(travel, &travel->lifted, to, longest_detour_mm(path, to), path) ||
           add_route(travel, &travel->squeezed, to, INFINITY, path) ||
           add_route(travel, &travel->threaded, to, INFINITY, path) ||
           FAIL_AT(error, to.x, to.y,
                   "Move the patches apart and away from the travel limits, take other things off "
                   "the table, or leave that edge out.",
                   "the tip has no way round the leather from X%.1f Y%.1f to X%.1f Y%.1f",
                   toolpath_end(path).x, toolpath_end(path).y, to.x, to.y);
}

void travel_free(Travel *travel)
{
    router_free(&travel->lowered);
    router_free(&travel->lifted);
    router_free(&travel->squeezed);
    router_free(&travel->threaded);
}
