/* The machine as the station sees it: one reading of the controller, and what follows from it. */
#include "station/core.h"

#include "station/recipes.h"

static const double PARKED_WITHIN_MM = 0.25;

bool machine_is_still(const Station *station)
{
    ControllerState state = station->machine.state;
    return state == CONTROLLER_IDLE || state == CONTROLLER_ALARM || state == CONTROLLER_OFFLINE ||
           state == CONTROLLER_CONNECTING;
}

bool machine_is_over_tank(const Station *station)
{
    const ControllerStatus *machine = &station->machine;
    Vec2 tank = vec2(station->settings.machine.home_x_mm, station->settings.machine.home_y_mm);
    Vec2 tip = vec2(machine->position_mm[AXIS_X], machine->position_mm[AXIS_Y]);
    return machine->homed && vec2_distance(tip, tank) <= PARKED_WITHIN_MM;
}

bool machine_is_parked(const Station *station)
{
    return station->machine.state == CONTROLLER_IDLE && machine_is_over_tank(station);
}

bool machine_needs_homing(const Station *station)
{
    return station->homing_due || !station->machine.homed ||
           station->machine.state == CONTROLLER_ALARM;
}

bool machine_require_ready(const Station *station, bool parked, Error *error)
{
    const ControllerStatus *machine = &station->machine;
    if (station->view.machine.state == STATION_OFFLINE)
        return FAIL(error, machine->has_fault ? machine->fault.remedy : "Wait for it to connect.",
                    "the controller is not connected");
    if (!machine_is_still(station))
        return FAIL(error, "Wait until it stands still, or stop it.", "the machine is busy");
    if (machine->state == CONTROLLER_ALARM || !machine->homed)
        return FAIL(error, "Home it first.", "the machine's position is not known");
    if (parked && !machine_is_parked(station))
        return FAIL(error, "Send it to the tank first.", "the gantry is not parked");
    return true;
}

static StationState state_of(const ControllerStatus *machine, StationState before)
{
    /* The controller takes a moment to restart after a homing that failed or was stopped. */
    if (machine->state == CONTROLLER_STOPPING && before == STATION_HOMING)
        return STATION_HOMING;
    switch (machine->state) {
    case CONTROLLER_OFFLINE:
    case CONTROLLER_CONNECTING:
        return STATION_OFFLINE;
    case CONTROLLER_IDLE:
        return STATION_IDLE;
    case CONTROLLER_HOMING:
        return STATION_HOMING;
    case CONTROLLER_HELD:
        return STATION_HELD;
    case CONTROLLER_ALARM:
        return STATION_ALARM;
    default: /* never "idle" or "held" before the controller has confirmed it */
        return machine->program.outcome == PROGRAM_RUNNING ? STATION_RUNNING : STATION_JOGGING;
    }
}

static void show_faults(const ControllerStatus *machine, MachineView *view)
{
    view->fault = machine->has_fault ? fault_text_from_error(&machine->fault) : (FaultText){0};
    if (machine->guard_failed)
        view->guard = fault_text_from_error(&machine->guard_fault);
    if (machine->program.paused)
        string_copy(view->pause_reason, sizeof view->pause_reason, machine->program.pause_reason);
    Text warnings = {0};
    for (size_t i = 0; i < machine->warning_count; i++)
        text_printf(&warnings, "%s%s", i ? " " : "", machine->warnings[i]);
    string_copy(view->warning.cause, sizeof view->warning.cause, text_string(&warnings));
    text_free(&warnings);
}

static void show(Station *station)
{
    const ControllerStatus *machine = &station->machine;
    const Settings *settings = &station->tooling.settings;
    static const ShownParking parkings[] = {[PARK_IN_TANK] = SHOWN_PARK_IN_TANK,
                                            [PARK_LIFTED] = SHOWN_PARK_LIFTED,
                                            [PARK_AS_IT_IS] = SHOWN_PARK_AS_IT_IS};
    JobParking parking = tooling_parking(&station->tooling);
    bool has_tank = parking == PARK_IN_TANK && !station->guide.tank_unknown;
    MachineView *view = &station->view.machine;
    *view = (MachineView){
        .state = state_of(machine, view->state),
        .stopping = machine->state == CONTROLLER_STOPPING,
        .homed = machine->homed,
        .x_mm = machine->position_mm[AXIS_X],
        .y_mm = machine->position_mm[AXIS_Y],
        .z_mm = machine->position_mm[AXIS_Z],
        .limits = {settings->machine.x_min_mm, settings->machine.y_min_mm,
                   settings->machine.x_max_mm, settings->machine.y_max_mm},
        .tank_x_mm = settings->machine.home_x_mm,
        .tank_y_mm = settings->machine.home_y_mm,
        .tip_down = machine->tip == TIP_DOWN,
        .ink_on = machine->ink_on,
        .spin_on = machine->spin_on,
        .in_tank = machine->in_tank,
        .tip_drying_out = machine->tip_drying && has_tank,
        .feed_percent = machine->feed_percent,
        .feed_mm_min = machine->speed_mm_s * 60,
        .tool = station->tooling.job ? tool_view(station->tooling.tool) : (ToolView){0},
        .parking = parkings[parking],
        .origin_missing = machine->origin_missing,
        .emergency_stop = machine->emergency_stop,
        .over_tank = machine_is_over_tank(station),
        .tip_out_of_water = has_tank && !machine->in_tank,
    };
    Text name = {0};
    text_printf(&name, "%s%s%s", machine->firmware, machine->firmware[0] ? " on " : "",
                settings->machine.port);
    string_copy(view->controller, sizeof view->controller, text_string(&name));
    text_free(&name);
    show_faults(machine, view);
}

void machine_refresh(Station *station)
{
    bool was_drying_out = station->view.machine.tip_drying_out;
    bool was_paused = station->machine.program.paused;
    controller_status(station->controller, &station->machine);
    if (station->machine.program.outcome != PROGRAM_RUNNING)
        station->going_to_tank = false;
    if (station->machine.state == CONTROLLER_HOMING)
        station->homing_due = false;
    show(station);
    if (station->machine.program.paused && !was_paused)
        station_call(station, CALL_NEEDS_PERSON);
    if (station->view.machine.tip_drying_out && !was_drying_out) {
        log_line(LOG_LEVEL_WARNING, "the tip is out of its tank and drying. Send it to the tank.");
        station_call(station, CALL_NEEDS_PERSON);
    }
}

bool machine_require_no_halt(Station *station, HaltCounts halt_counts, Error *error)
{
    return !inbox_halted_since(&station->inbox, halt_counts) ||
           FAIL(error, "Ask again if it is still wanted.", "a hold or a stop overtook the command");
}

void machine_honour_halts(Station *station, HaltCounts halt_counts)
{
    if (inbox_halted_since(&station->inbox, halt_counts))
        controller_stop(station->controller);
}

bool machine_start_homing(Station *station, HaltCounts halt_counts, Error *error)
{
    if (!controller_home(station->controller, error))
        return false;
    machine_honour_halts(station, halt_counts);
    station->homing_due = false; /* a homing that is cut short leaves the machine not homed */
    machine_refresh(station);
    return true;
}

bool machine_start_program(Station *station, const Text *gcode, ProgramTool tool,
                           HaltCounts halt_counts, Error *error)
{
    if (!controller_run(station->controller, gcode->data, gcode->size, tool, error))
        return false;
    machine_honour_halts(station, halt_counts);
    machine_refresh(station);
    return true;
}
