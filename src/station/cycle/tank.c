/* The way back to the tank, or to the parking place of a machine that has none. */
#include "station/core.h"

#include "format/gcode/gcode_write.h"
#include "job/marks/correct.h"
#include "plan/obstacles.h"
#include "plan/route/detour.h"
#include "plan/route/tank_route.h"

/* A tool that works on the material may stand at any height, so it passes over nothing. */
static ToolRoom room_of(const Tooling *tooling, const Settings *settings)
{
    ToolRoom room =
        tooling->job && tooling->job->room ? tooling->job->room(settings) : (ToolRoom){0};
    room.passes_over_mm = 0;
    room.gap_mm = NAN;
    return room;
}

/* A pen, a laser or a cutter: up and clear of the work, then round whatever else is known. */
static bool park_dry_tool(const Tooling *tooling, const Table *known, Vec3 from,
                          const Settings *settings, Toolpath *path, Error *error)
{
    path->start = from;
    path->has_z = !isnan(tooling->clear_z_mm);
    if (path->has_z)
        toolpath_rapid_3d(path, vec3(from.x, from.y, fmax(from.z, tooling->clear_z_mm)));
    else if (tooling_parking(tooling) == PARK_LIFTED)
        toolpath_action(path, TOOL_TIP_UP);
    toolpath_rapid(path, vec2(settings->machine.home_x_mm, settings->machine.home_y_mm));

    Table table = table_copy(known);
    ToolRoom room = room_of(tooling, settings);
    bool clear = keep_out_apply(&table, settings, error);
    if (clear) {
        detour_obstacles(path, &table, settings, room.radius_mm + room.margin_mm);
        clear = verify_table(path, &table, room, error);
        if (!clear && error)
            string_copy(error->remedy, sizeof error->remedy,
                        "Jog the tool clear of it, then park again.");
    }
    table_free(&table);
    return clear;
}

/* The table is known in true millimetres, and the machine in commanded ones. */
bool tank_plan(const Station *station, Toolpath *path, Error *error)
{
    const Tooling *tooling = &station->tooling;
    const Settings *given = &tooling->settings;
    const Table *table = &station->cycle.table;
    const double *at = station->machine.position_mm;
    Correction correction;
    correction_load(given, &correction, NULL); /* a bad one must not keep the tip from its water */
    Settings *on_table = memory_copy(given, 1, sizeof *given);
    Toolpath planned = {0}, reached = {0};
    correct_settings(&correction, on_table);
    Vec2 from = machine_map_reach(&correction.machine, vec2(at[AXIS_X], at[AXIS_Y]));
    bool wet = tooling_parking(tooling) == PARK_IN_TANK;
    bool routed =
        wet ? tank_route(table->work.count ? table : NULL, from, on_table, &planned, error)
            : park_dry_tool(tooling, table, vec3(from.x, from.y, at[AXIS_Z]), on_table, &planned,
                            error);
    /* The controller holds each move to the limits, but lets a dry tool start outside them. */
    if (wet || correction.given)
        routed = routed && correct_path(&correction, given, &planned, path, &reached, error);
    else
        *path = toolpath_copy(&planned);
    toolpath_free(&planned);
    toolpath_free(&reached);
    free(on_table);
    return routed;
}

bool tank_go(Station *station, HaltCounts halt_counts, Error *error)
{
    if (!machine_require_ready(station, false, error))
        return false;
    if (station->machine.origin_missing)
        return FAIL(error, "Set it with the guide (j).",
                    "the origin is not set, so the place of the tank is not known");
    Toolpath path = {0};
    Text gcode = {0};
    station->going_to_tank =
        tank_plan(station, &path, error) &&
        gcode_write(&path, &station->tooling.settings, "to the tank", &gcode, NULL, error) &&
        machine_start_program(station, &gcode, PROGRAM_FOR_ANY_TOOL, halt_counts, error);
    toolpath_free(&path);
    text_free(&gcode);
    return station->going_to_tank;
}
