/* The way back to the tank, or to the parking place of a machine that has none. */
#include "station/core.h"

#include <string.h>

#include "format/gcode/gcode_write.h"
#include "plan/route/tank_route.h"

bool tank_is_wet(const Station *station)
{
    const Settings *settings = &station->tooling.settings;
    return strcmp(settings->recipe.kind, "dye") == 0 && !settings->machine.laser;
}

/* A pen, a laser or a cutter: up and clear of the work, then straight there. */
static void park_dry_tool(const Tooling *tooling, Vec3 from, Toolpath *path)
{
    const Settings *settings = &tooling->settings;
    path->start = from;
    path->has_z = !isnan(tooling->clear_z_mm);
    if (path->has_z)
        toolpath_rapid_3d(path, vec3(from.x, from.y, fmax(from.z, tooling->clear_z_mm)));
    else if (strcmp(settings->recipe.kind, "cut") != 0 && !settings->machine.laser)
        toolpath_action(path, TOOL_TIP_UP);
    toolpath_rapid(path, vec2(settings->machine.home_x_mm, settings->machine.home_y_mm));
}

bool tank_go(Station *station, Error *error)
{
    if (!machine_require_ready(station, false, error))
        return false;
    const Settings *settings = &station->tooling.settings;
    const double *at = station->machine.position_mm;
    const Table *table = station->cycle.table.work.count ? &station->cycle.table : NULL;
    Toolpath path = {0};
    Text gcode = {0};
    bool routed = true;
    if (tank_is_wet(station))
        routed = tank_route(table, vec2(at[AXIS_X], at[AXIS_Y]), settings, &path, error);
    else
        park_dry_tool(&station->tooling, vec3(at[AXIS_X], at[AXIS_Y], at[AXIS_Z]), &path);
    station->going_to_tank =
        routed && gcode_write(&path, settings, "to the tank", &gcode, NULL, error) &&
        controller_run(station->controller, gcode.data, gcode.size, PROGRAM_FOR_ANY_TOOL, error);
    toolpath_free(&path);
    text_free(&gcode);
    return station->going_to_tank;
}
