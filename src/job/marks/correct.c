/* From a path on the table to the program that makes an untrue machine follow it, and back. */
#include "job/marks/correct.h"

#include "plan/verify.h"

enum { LIMIT_SAMPLES = 32 };
/* A point this near to the tank is the tank: the map's inverse is good to far less. */
static const double SAME_PLACE_MM = 1e-6;

void correct_settings(const Correction *correction, Settings *settings)
{
    if (!correction->given)
        return;
    const MachineMap *map = &correction->machine;
    __typeof__(settings->machine) *machine = &settings->machine;
    Box limits = verify_travel_limits(settings);
    /* The limits are curves on the table. Planners take the box that lies inside all four. */
    Box inside = {{-INFINITY, -INFINITY}, {INFINITY, INFINITY}};
    for (int i = 0; i <= LIMIT_SAMPLES; i++) {
        Vec2 at = vec2_mix(limits.min, limits.max, (double)i / LIMIT_SAMPLES);
        inside.min.x = fmax(inside.min.x, machine_map_reach(map, vec2(limits.min.x, at.y)).x);
        inside.max.x = fmin(inside.max.x, machine_map_reach(map, vec2(limits.max.x, at.y)).x);
        inside.min.y = fmax(inside.min.y, machine_map_reach(map, vec2(at.x, limits.min.y)).y);
        inside.max.y = fmin(inside.max.y, machine_map_reach(map, vec2(at.x, limits.max.y)).y);
    }
    Vec2 tank = machine_map_reach(map, vec2(machine->home_x_mm, machine->home_y_mm));
    inside = box_including(box_grown(inside, -2 * MAP_TOLERANCE_MM), tank);
    machine->home_x_mm = tank.x;
    machine->home_y_mm = tank.y;
    machine->x_min_mm = inside.min.x;
    machine->x_max_mm = inside.max.x;
    machine->y_min_mm = inside.min.y;
    machine->y_max_mm = inside.max.y;
}

static void snap_to_tank(Vec3 *point, Vec2 tank)
{
    if (vec2_distance(vec3_xy(*point), tank) < SAME_PLACE_MM)
        *point = vec3(tank.x, tank.y, point->z);
}

bool correct_path(const Correction *correction, const Settings *given, const Toolpath *planned,
                  Toolpath *commanded, Toolpath *reached, Error *error)
{
    *commanded = *reached = (Toolpath){0};
    if (!verify_form(planned, error))
        return false;
    if (!correction->given) {
        *commanded = toolpath_copy(planned);
        *reached = toolpath_copy(planned);
        return verify_limits(commanded, given, error);
    }
    *commanded = machine_map_command_path(&correction->machine, planned);
    Vec2 tank = {given->machine.home_x_mm, given->machine.home_y_mm};
    snap_to_tank(&commanded->start, tank);
    for (size_t i = 0; i < commanded->steps.count; i++)
        snap_to_tank(&commanded->steps.items[i].to, tank);
    *reached = machine_map_reach_path(&correction->machine, commanded);
    return verify_toolpath(commanded, given, error);
}
