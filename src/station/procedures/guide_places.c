/* The two places that the tip is jogged to: the origin and the tank. */
#include "station/procedures/guide_session.h"
#include "vision/calibration/calibration.h"

bool guide_require_homed(const MachineView *machine, Error *error)
{
    return (machine->state == STATION_IDLE && machine->homed) ||
           FAIL(error, "Home it if need be, and let it come to rest.",
                "the machine is not homed and still");
}

/* The calibration would put every job beside its leather, so jobs are refused from here on. */
static bool unplace_camera(GuideSession *session, Error *error)
{
    if (calibration_source(station_settings(session->station)) != CALIBRATION_BOARD)
        return true;
    json_t *values = json_pack("{ss ss ss}", "calibration.version", "2", "calibration.needs_marks",
                               "yes", "correction.calibration", "");
    bool saved = guide_apply(session, values, NULL, error);
    json_decref(values);
    return saved;
}

bool guide_set_origin(GuideSession *session, Error *error)
{
    bool set = guide_require_homed(station_machine(session->station), error) &&
               unplace_camera(session, error) &&
               controller_set_origin(station_controller(session->station), error);
    session->record->origin_moved |= set;
    return set;
}

bool guide_set_tank(GuideSession *session, Error *error)
{
    const Settings *settings = station_settings(session->station);
    const MachineView *machine = station_machine(session->station);
    Vec2 tip = {machine->x_mm, machine->y_mm};
    Box table = {.max = {settings->table.width_mm, settings->table.height_mm}};
    if (!guide_require_homed(machine, error))
        return false;
    if (guide_dyes(settings) &&
        box_contains(box_grown(table, settings->dye.tip_diameter_mm / 2), tip))
        return FAIL(error, "Jog it over the water tank first.",
                    "the tip is over the lit table, where it would hide the leather");
    json_t *values = json_object();
    guide_add_number(values, "machine.home_x_mm", tip.x);
    guide_add_number(values, "machine.home_y_mm", tip.y);
    bool saved = guide_apply(session, values, NULL, error);
    json_decref(values);
    session->record->tank_unknown &= !saved;
    return saved;
}
