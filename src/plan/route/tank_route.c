/* Off the leather, out of each hole in turn, and round what remains. */
#include "plan/route/tank_route.h"

#include "base/text.h"
#include "plan/dye/tip_loops.h"
#include "plan/route/bridges.h"
#include "plan/route/travel.h"
#include "plan/verify.h"

#define CLEAR_TOLERANCE_MM 0.02
#define IN_TANK_MM 0.01
/* A jog to a limit ends on the nearest motor step, which may lie beyond it. */
#define MOTOR_STEP_MM 0.02

static Vec2 here(const Toolpath *path)
{
    return vec3_xy(toolpath_end(path));
}

static bool is_clear(const Travel *travel, Vec2 point)
{
    const DyeSite *site = travel->site;
    double needed_mm = travel->lifted.clearance_mm;
    return box_contains(site->limits, point) &&
           dye_site_clearance(site, point, needed_mm) >= needed_mm &&
           dye_site_patch_under(site, point) < 0 &&
           !obstacle_near_point(&site->tall, point, site->obstacle_mm);
}

/* A tip that is above leather, or partly so, goes straight to the nearest place where it is not. */
static bool get_clear(const Travel *travel, Toolpath *path, Error *error)
{
    const DyeSite *site = travel->site;
    Vec2 from = here(path), best = from;
    const EdgeSegment *edge = edge_index_nearest(&site->leather, from, INFINITY).segment;
    if (!edge || is_clear(travel, from))
        return true;
    TipLoops loops = {0};
    bool found = tip_loops(&site->outlines->items[edge->owner], site->offset_mm, CLEAR_TOLERANCE_MM,
                           &loops, error);
    double best_mm = INFINITY;
    for (size_t i = 0; i < loops.count; i++) {
        const Points *points = &loops.items[i].track.points;
        for (size_t k = 0; k < points->count; k++) {
            Vec2 point = points->items[k];
            if (vec2_distance(from, point) < best_mm && is_clear(travel, point)) {
                best_mm = vec2_distance(from, point);
                best = point;
            }
        }
    }
    tip_loops_free(&loops);
    travel_straight(travel, best, path);
    return found;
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

static bool leave_holes(const Travel *travel, Toolpath *path, Error *error)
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
        if (first)
            toolpath_dwell(path, site->settings->dye.drip_s);
        travel_straight(travel, bridge->inner_edge, path);
        travel_straight(travel, bridge->outer_edge, path);
        travel_straight(travel, bridge->outside, path);
        space = hole->parent;
    }
    spaces_free(&spaces);
    return left;
}

static bool add_way_round(const Table *table, const Settings *settings, Toolpath *path,
                          Error *error)
{
    DyeSite site = dye_site(settings, table, NULL, NULL);
    Travel travel = travel_create(&site);
    bool found = dye_site_check_tank(&site, error) && get_clear(&travel, path, error) &&
                 leave_holes(&travel, path, error) &&
                 travel_lifted(&travel, site.tank, path, error) &&
                 verify_limits(path, settings, error);
    if (!found && error)
        string_copy(error->remedy, sizeof error->remedy,
                    "Take the leather off the table, or jog the lifted tip to the tank.");
    travel_free(&travel);
    dye_site_free(&site);
    return found;
}

/* Where the machine has no room to go round the table, it has to go over it. */
static bool add_way_round_table(const Obstacles *zones, const Settings *settings, Toolpath *path,
                                Error *error)
{
    double width_mm = settings->table.width_mm, height_mm = settings->table.height_mm;
    Vec2 corners[] = {{0, 0}, {width_mm, 0}, {width_mm, height_mm}, {0, height_mm}};
    Patch lit = {.outer = {corners, COUNT_OF(corners), COUNT_OF(corners)}};
    size_t first = path->steps.count;
    if (add_way_round(&(Table){.work = {&lit, 1, 1}, .obstacles = *zones}, settings, path, NULL))
        return true;
    path->steps.count = first;
    return add_way_round(&(Table){.obstacles = *zones}, settings, path, error);
}

static bool add_way_back(const Table *known, const Settings *settings, Toolpath *path, Error *error)
{
    Table table = known ? table_copy(known) : (Table){0};
    /* The tip is down only in the tank, and the photo may be of an earlier load. */
    ToolRoom room = dye_tip_room(settings);
    room.gap_mm = NAN;
    bool found = keep_out_apply(&table, settings, error) &&
                 (known ? add_way_round(&table, settings, path, error)
                        : add_way_round_table(&table.obstacles, settings, path, error)) &&
                 verify_table(path, &table, room, error);
    table_free(&table);
    return found;
}

static Vec2 nearest_inside(Vec2 point, const Settings *settings)
{
    Box limits = verify_travel_limits(settings);
    return vec2(clamp(point.x, limits.min.x, limits.max.x),
                clamp(point.y, limits.min.y, limits.max.y));
}

/* Homing can end outside the limits. No program may start there, but a jog inwards may. */
static bool check_start(Vec2 from, Vec2 inside, Error *error)
{
    if (vec2_distance(from, inside) == 0)
        return true;
    double way_in_mm[] = {inside.x - from.x, inside.y - from.y};
    Text remedy = {0};
    for (size_t axis = 0; axis < COUNT_OF(way_in_mm); axis++)
        if (way_in_mm[axis] != 0)
            text_printf(&remedy, "%s %c%c by %.0f mm", remedy.size ? " and" : "Jog", "XY"[axis],
                        way_in_mm[axis] > 0 ? '+' : '-', ceil(fabs(way_in_mm[axis])));
    text_add(&remedy, ", then try again. If homing ends here, check the origin and the limits.");
    error_set(error, BLAME_INPUT, text_string(&remedy),
              "the tip is outside the travel limits, at X%.1f Y%.1f", from.x, from.y);
    text_free(&remedy);
    return false;
}

bool tank_route(const Table *table, Vec2 from, const Settings *settings, Toolpath *path,
                Error *error)
{
    Vec2 tank = {settings->machine.home_x_mm, settings->machine.home_y_mm};
    Vec2 inside = nearest_inside(from, settings);
    if (vec2_distance(from, inside) < MOTOR_STEP_MM)
        from = inside;
    path->start = vec3(from.x, from.y, 0);
    toolpath_action(path, TOOL_INK_OFF);
    toolpath_action(path, TOOL_SPIN_OFF);
    if (!verify_form(path, error) || !check_start(from, inside, error))
        return false;
    if (vec2_distance(from, tank) > IN_TANK_MM) {
        toolpath_action(path, TOOL_TIP_UP);
        if (!add_way_back(table, settings, path, error))
            return false;
    }
    toolpath_action(path, TOOL_TIP_DOWN);
    return verify_toolpath(path, settings, error);
}
