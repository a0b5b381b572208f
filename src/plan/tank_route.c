/* Off the leather, out of each hole in turn, and round what remains. */
#include "plan/tank_route.h"

#include "plan/bridges.h"
#include "plan/travel.h"
#include "plan/verify.h"

#define OFF_EDGE_MM 0.12
#define IN_TANK_MM 0.01

static Vec2 here(const Toolpath *path)
{
    return vec3_xy(toolpath_end(path));
}

/* Just past the nearest edge, which is the shortest way off leather. */
static Vec2 off_leather(const DyeSite *site, Vec2 from)
{
    EdgeHit hit = edge_index_nearest(&site->leather, from, INFINITY);
    bool on_leather = dye_site_patch_under(site, from) >= 0;
    if (!hit.segment || (!on_leather && hit.distance_mm >= OFF_EDGE_MM))
        return from;
    Vec2 right = vec2_left(vec2_unit(vec2_sub(hit.segment->from, hit.segment->to)));
    Vec2 outward = hit.distance_mm < 1e-6 ? right : vec2_unit(vec2_sub(hit.point, from));
    return vec2_step(hit.point, outward,
                     on_leather || hit.distance_mm < 1e-6 ? OFF_EDGE_MM : -OFF_EDGE_MM);
}

static const Bridge *handiest_bridge(const Space *hole, Vec2 from, Vec2 tank)
{
    const Bridge *best = NULL;
    double best_mm = INFINITY;
    for (size_t i = 0; i < hole->bridges.count; i++) {
        const Bridge *bridge = &hole->bridges.items[i];
        double length_mm =
            vec2_distance(from, bridge->inside) + vec2_distance(bridge->outside, tank);
        if (!best || length_mm < best_mm) {
            best_mm = length_mm;
            best = bridge;
        }
    }
    return best;
}

static bool leave_holes(Travel *travel, Toolpath *path, Error *error)
{
    const DyeSite *site = travel->site;
    Spaces spaces = spaces_create(site);
    int space = spaces_at(&spaces, here(path));
    spaces_want(&spaces, space);
    bool left = spaces_connect(&spaces, error);
    for (bool first = true; left && space != 0; first = false) {
        const Space *hole = &spaces.spaces.items[space];
        const Bridge *bridge = handiest_bridge(hole, here(path), site->tank);
        left = bridge && travel_lifted(travel, bridge->inside, path, error);
        if (!left)
            break;
        /* A tip that already overhangs leather does better to hurry. */
        if (first && dye_site_clearance(site, here(path), site->offset_mm) >= site->radius_mm)
            toolpath_dwell(path, site->settings->dye.drip_s);
        travel_straight(travel, bridge->inner_edge, path);
        travel_straight(travel, bridge->outer_edge, path);
        travel_straight(travel, bridge->outside, path);
        space = hole->parent;
    }
    spaces_free(&spaces);
    return left;
}

static bool add_way_round(const Patches *leather, const Settings *settings, Toolpath *path,
                          Error *error)
{
    DyeSite site = dye_site(settings, leather, NULL, NULL);
    Travel travel = travel_create(&site);
    Vec2 off = off_leather(&site, here(path));
    travel_straight(&travel, off, path);
    travel_straight(&travel, bridge_step_clear(&site, off), path);
    bool found = dye_site_check_tank(&site, error) && leave_holes(&travel, path, error) &&
                 travel_lifted(&travel, site.tank, path, error) &&
                 verify_limits(path, settings, error);
    travel_free(&travel);
    dye_site_free(&site);
    return found;
}

/* Where the machine has no room to go round the table, the straight line is all that there is. */
static void add_way_round_table(const Settings *settings, Vec2 tank, Toolpath *path)
{
    double width_mm = settings->table.width_mm, height_mm = settings->table.height_mm;
    Vec2 corners[] = {{0, 0}, {width_mm, 0}, {width_mm, height_mm}, {0, height_mm}};
    Patch table = {.outer = {corners, COUNT_OF(corners), COUNT_OF(corners)}};
    size_t first = path->steps.count;
    if (add_way_round(&(Patches){&table, 1, 1}, settings, path, NULL))
        return;
    path->steps.count = first;
    toolpath_line(path, tank, settings->machine.travel_mm_s);
}

bool tank_route(const Patches *leather, Vec2 from, const Settings *settings, Toolpath *path,
                Error *error)
{
    Vec2 tank = {settings->machine.home_x_mm, settings->machine.home_y_mm};
    path->start = vec3(from.x, from.y, 0);
    toolpath_action(path, TOOL_INK_OFF);
    toolpath_action(path, TOOL_SPIN_OFF);
    if (!verify_toolpath(path, settings, error))
        return false;
    if (vec2_distance(from, tank) > IN_TANK_MM) {
        toolpath_action(path, TOOL_TIP_UP);
        if (!leather)
            add_way_round_table(settings, tank, path);
        else if (!add_way_round(leather, settings, path, error))
            return false;
    }
    toolpath_action(path, TOOL_TIP_DOWN);
    return verify_toolpath(path, settings, error);
}
