/* The way back to the tank, or to the parking place of a machine that has none. */
#include "station/core.h"

#include "format/gcode/gcode_write.h"
#include "job/marks/correct.h"
#include "plan/route/tank_route.h"

/* A pen, a laser or a cutter: up and clear of the work, then straight there. */
static void park_dry_tool(const Tooling *tooling, Vec3 from, Toolpath *path)
{
    const Settings *settings = &tooling->settings;
    path->start = from;
    path->has_z = !isnan(tooling->clear_z_mm);
    if (path->has_z)
        toolpath_rapid_3d(path, vec3(from.x, from.y, fmax(from.z, tooling->clear_z_mm)));
    else if (tooling_parking(tooling) == PARK_LIFTED)
        toolpath_action(path, TOOL_TIP_UP);
    toolpath_rapid(path, vec2(settings->machine.home_x_mm, settings->machine.home_y_mm));
}

/* The leather is known in true millimetres, and the machine in commanded ones. */
static bool park_in_tank(const Table *table, Vec2 from, const Settings *given, Toolpath *path,
                         Error *error)
{
    Correction correction;
    correction_load(given, &correction, NULL); /* a bad one must not keep the tip from its water */
    Settings *on_table = memory_copy(given, 1, sizeof *given);
    Toolpath planned = {0}, reached = {0};
    correct_settings(&correction, on_table);
    bool routed = tank_route(table, machine_map_reach(&correction.machine, from), on_table,
                             &planned, error) &&
                  correct_path(&correction, given, &planned, path, &reached, error);
    toolpath_free(&planned);
    toolpath_free(&reached);
    free(on_table);
    return routed;
}

bool tank_go(Station *station, HaltCounts halt_counts, Error *error)
{
    if (!machine_require_ready(station, false, error))
        return false;
    const Settings *settings = &station->tooling.settings;
    const double *at = station->machine.position_mm;
    const Table *table = station->cycle.table.work.count ? &station->cycle.table : NULL;
    Toolpath path = {0};
    Text gcode = {0};
    bool routed = true;
    if (tooling_parking(&station->tooling) == PARK_IN_TANK)
        routed = park_in_tank(table, vec2(at[AXIS_X], at[AXIS_Y]), settings, &path, error);
    else
        park_dry_tool(&station->tooling, vec3(at[AXIS_X], at[AXIS_Y], at[AXIS_Z]), &path);
    station->going_to_tank =
        routed && gcode_write(&path, settings, "to the tank", &gcode, NULL, error) &&
        machine_start_program(station, &gcode, PROGRAM_FOR_ANY_TOOL, halt_counts, error);
    toolpath_free(&path);
    text_free(&gcode);
    return station->going_to_tank;
}
