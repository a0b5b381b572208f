/* Moving the machine by hand: jogs, homing, the tools and the console. All are locked out while a
 * job runs or dries. */
#include "station/core.h"

/* A jog that has waited longer than this is no longer what the person is looking at. */
static const double JOG_PATIENCE_S = 0.25;

static bool jog_is_wanted(Station *station, const QueuedRequest *queued)
{
    return queued->halt_counts.jog_cancels == inbox_halt_counts(&station->inbox).jog_cancels;
}

static bool jog(Station *station, const QueuedRequest *queued, Error *error)
{
    const StationCommand *command = &queued->request.command;
    const double along[AXIS_COUNT] = {command->x, command->y, command->z};
    if ((along[AXIS_X] != 0) + (along[AXIS_Y] != 0) + (along[AXIS_Z] != 0) != 1 ||
        !(command->feed_mm_min > 0))
        return FAIL(error, "Jog one axis at a time.", "a jog needs one axis and a speed");
    if (!jog_is_wanted(station, queued) || clock_now_s(NULL) - queued->received_s > JOG_PATIENCE_S)
        return true;
    Axis axis = AXIS_X;
    while (axis < AXIS_Z && along[axis] == 0)
        axis++;
    double speed_mm_s = command->feed_mm_min / 60;
    bool moving =
        command->kind == COMMAND_JOG_STEP
            ? controller_jog_step(station->controller, axis, along[axis], speed_mm_s, error)
            : controller_jog_held(station->controller, axis, copysign(speed_mm_s, along[axis]),
                                  error);
    if (!jog_is_wanted(station, queued))
        controller_jog_cancel(station->controller);
    return moving;
}

static bool act(Station *station, const QueuedRequest *queued, Error *error)
{
    const StationCommand *command = &queued->request.command;
    Controller *controller = station->controller;
    bool on = command->number != 0;
    switch (command->kind) {
    case COMMAND_HOME:
        return machine_start_homing(station, queued->halt_counts, error);
    case COMMAND_UNLOCK:
        return controller_unlock(controller, error);
    case COMMAND_TANK:
        return tank_go(station, queued->halt_counts, error);
    case COMMAND_TIP:
        return controller_tool(controller, on ? TOOL_TIP_DOWN : TOOL_TIP_UP, error);
    case COMMAND_SPIN:
        return controller_tool(controller, on ? TOOL_SPIN_ON : TOOL_SPIN_OFF, error);
    case COMMAND_PURGE:
        if (on && !machine_is_over_tank(station) && !command->away_from_tank)
            return FAIL(error, "Send it to the tank first.",
                        "the tip is not over its tank, so the ink would run onto the table");
        return controller_tool(controller, on ? TOOL_INK_ON : TOOL_INK_OFF, error);
    case COMMAND_CONSOLE:
        return controller_console(controller, command->text, error);
    default:
        return jog(station, queued, error);
    }
}

bool manual_command(Station *station, const QueuedRequest *queued, Error *error)
{
    Cycle *cycle = &station->cycle;
    CommandKind kind = queued->request.command.kind;
    bool dries = cycle_state_is(cycle->state, CYCLE_IS_DRYING);
    if (dries || cycle_state_is(cycle->state, CYCLE_IS_DRIVING))
        return FAIL(error, "Wait for the job to end, or stop it.",
                    "moving by hand is locked out while a job %s", dries ? "dries" : "runs");
    if (!act(station, queued, error))
        return false;
    machine_honour_halts(station, queued->halt_counts);
    cycle->photographed_s = -INFINITY;
    cycle_raise(station, EVENT_WITHDRAWN, NULL);
    shot_abandon(station, "the machine was moved during the photo");
    if (kind != COMMAND_JOG_STEP && kind != COMMAND_JOG_HOLD)
        log_line(LOG_LEVEL_INFO, "%s: %s", queued->request.from.name, command_name(kind));
    return true;
}
