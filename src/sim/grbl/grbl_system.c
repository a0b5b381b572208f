/* The simulated board's $ commands: settings, homing, unlocking and start-up lines. */
#include <stdio.h>
#include <string.h>

#include "sim/grbl/grbl_board.h"

static const double eeprom_write_s = 0.02; /* interrupts are off, so arriving bytes are lost */

void board_default_settings(GrblSim *sim)
{
    static const struct {
        int number;
        double value;
    } fixed[] = {{0, 10},    {1, 255}, {2, 0},      {3, 0},     {4, 0},
                 {5, 0},     {6, 0},   {10, 1},     {13, 0},    {20, 1},
                 {21, 1},    {22, 1},  {23, 3},     {24, 100},  {26, 25},
                 {30, 1000}, {31, 0},  {12, 0.002}, {25, 3000}, {27, BOARD_SWITCH_MM}};
    const GrblSimOptions *options = &sim->options;
    for (int number = 0; number < BOARD_SETTINGS; number++)
        sim->settings[number] = NAN;
    for (size_t i = 0; i < COUNT_OF(fixed); i++)
        sim->settings[fixed[i].number] = fixed[i].value;
    sim->settings[11] = options->junction_mm;
    sim->settings[32] = options->laser_mode;
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        double least = options->limits.min_mm[axis], most = options->limits.max_mm[axis];
        sim->settings[100 + axis] = 250;
        sim->settings[110 + axis] = 60 * options->rate_mm_s[axis];
        sim->settings[120 + axis] = options->acceleration_mm_s2;
        sim->settings[130 + axis] = most - least + 2 * BOARD_SWITCH_MM;
        sim->stored_mm[0][axis] = -most - BOARD_SWITCH_MM;
    }
}

void board_factory_settings(GrblSim *sim)
{
    sim->settings[1] = 25;
    sim->settings[20] = sim->settings[21] = sim->settings[22] = sim->settings[32] = 0;
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        sim->settings[110 + axis] = 500;
        sim->settings[120 + axis] = 10;
        sim->settings[130 + axis] = 200;
        sim->stored_mm[0][axis] = 0;
    }
}

void grbl_sim_set(GrblSim *sim, int number, double value)
{
    if (number >= 0 && number < BOARD_SETTINGS)
        sim->settings[number] = value;
}

void board_write_eeprom(GrblSim *sim)
{
    sim->eeprom_until_s = sim->busy_until_s = sim->truth.now_s + eeprom_write_s;
}

static GcodeStatus store_setting(GrblSim *sim, const char *command)
{
    double number, value;
    if (!gcode_number(&command, &number))
        return GCODE_BAD_NUMBER;
    if (*command++ != '=')
        return GCODE_BAD_SYSTEM_COMMAND;
    if (!gcode_number(&command, &value))
        return GCODE_BAD_NUMBER;
    if (*command || number < 0 || number >= BOARD_SETTINGS || isnan(sim->settings[(int)number]))
        return GCODE_BAD_SYSTEM_COMMAND;
    if (value < 0)
        return GCODE_NEGATIVE;
    if (number == 0 && value < 3)
        return GCODE_PULSE_TOO_SHORT;
    if (number == 20 && value >= 1 && !board_setting_on(sim, 22))
        return GCODE_NEEDS_HOMING_ENABLED;
    if (number == 22 && value < 1)
        sim->settings[20] = 0;
    if (number == 13)
        sim->session.reports_to_offset = 0;
    sim->settings[(int)number] = value;
    board_write_eeprom(sim);
    return GCODE_OK;
}

static GcodeStatus startup_command(GrblSim *sim, const char *rest)
{
    if (!rest[0]) {
        for (int i = 0; i < BOARD_STARTUP_LINES; i++)
            board_say(sim, "$N%d=%s", i, sim->startup[i]);
        return GCODE_OK;
    }
    if ((rest[0] != '0' && rest[0] != '1') || rest[1] != '=')
        return GCODE_BAD_SYSTEM_COMMAND;
    snprintf(sim->startup[rest[0] - '0'], sizeof sim->startup[0], "%s", rest + 2);
    board_write_eeprom(sim);
    return GCODE_OK;
}

/* Their modes, outputs and straight moves take effect, which is what makes them dangerous. */
void board_run_startup_lines(GrblSim *sim)
{
    for (int i = 0; i < BOARD_STARTUP_LINES; i++) {
        if (!sim->startup[i][0] && !sim->options.blank_eeprom)
            continue;
        GcodeBlock block;
        GcodeMachine machine = board_machine(sim);
        GcodeStatus status =
            gcode_interpret(sim->startup[i], &sim->session.modes, &machine, &block);
        if (status != GCODE_OK || sim->options.blank_eeprom) {
            board_say(sim, ">%s:error:%d", sim->startup[i], status ? status : GCODE_EEPROM_BLANK);
            continue;
        }
        PlannerBlock move = {.feed_mm_s = block.feed_mm_s, .rapid = block.rapid};
        for (int axis = 0; axis < AXIS_COUNT; axis++)
            move.to_mm[axis] = block.move.to[axis] + machine.work_offset_mm[axis];
        sim->session.modes = block.modes;
        board_set_outputs(sim, block.modes.outputs);
        board_queue_move(sim, move);
        board_say(sim, ">%s:ok", sim->startup[i]);
    }
    sim->options.blank_eeprom = false;
}

/* Z rises first, then X and Y go to their switches, wherever the board believes it is. */
static void start_homing(GrblSim *sim)
{
    const TravelLimits *limits = &sim->options.limits;
    PlannerBlock move = {.feed_mm_s = sim->settings[25] / 60, .fixed_feed = true};
    memcpy(move.to_mm, sim->planner.position_mm, sizeof move.to_mm);
    for (int axis = AXIS_Z; axis >= AXIS_X; axis--) {
        double home = axis == AXIS_Z ? limits->max_mm[axis] : limits->min_mm[axis];
        move.to_mm[axis] = home + sim->true_zero_mm[axis] - sim->slip_mm[axis];
        if (axis != AXIS_Y)
            board_queue_move(sim, move);
    }
    sim->state = BOARD_HOME;
    sim->task = TASK_HOME;
    sim->busy_until_s = sim->truth.now_s + 0.5;
}

void board_finish_homing(GrblSim *sim)
{
    if (sim->faults[GRBL_FAULT_NO_SWITCH]) {
        sim->state = BOARD_IDLE;
        board_critical_alarm(sim, 9);
        board_say(sim, "ok");
        return;
    }
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        double at = sim->planner.position_mm[axis] + sim->slip_mm[axis];
        sim->planner.position_mm[axis] =
            axis == AXIS_Z ? -BOARD_SWITCH_MM : BOARD_SWITCH_MM - sim->settings[130 + axis];
        sim->slip_mm[axis] = at - sim->planner.position_mm[axis];
    }
    board_sync_position(sim);
    if (sim->session.requests['?'])
        board_report_status(sim);
    sim->session.requests['?'] = false;
    sim->state = BOARD_IDLE;
    board_run_startup_lines(sim);
    sim->task = TASK_ANSWER;
}

/* grblHAL's numbers. FluidNC refuses too, with others. */
static GcodeStatus emergency_refusal(const GrblSim *sim)
{
    enum { STATUS_EMERGENCY_STOP = 50, STATUS_NEEDS_RESET = 79 };
    if (sim->faults[GRBL_FAULT_EMERGENCY_STOP] && !board_is(sim, GRBL_SIM_GRBL))
        return (GcodeStatus)STATUS_EMERGENCY_STOP;
    return sim->must_reset ? (GcodeStatus)STATUS_NEEDS_RESET : GCODE_OK;
}

static GcodeStatus unlock(GrblSim *sim)
{
    if (emergency_refusal(sim))
        return emergency_refusal(sim);
    if (sim->state != BOARD_ALARM)
        return GCODE_OK;
    if (sim->faults[GRBL_FAULT_DOOR])
        return GCODE_DOOR_OPEN;
    board_say(sim, "[MSG:Caution: Unlocked]");
    sim->state = BOARD_IDLE;
    return GCODE_OK;
}

static GcodeStatus idle_command(GrblSim *sim, const char *command)
{
    bool listing = strcmp(command, "$") == 0;
    if (sim->state != BOARD_IDLE && sim->state != BOARD_ALARM &&
        !(listing && sim->state == BOARD_JOG))
        return GCODE_NOT_IDLE;
    GcodeStatus status;
    if (board_is(sim, GRBL_SIM_FLUIDNC) && board_fluidnc_command(sim, command, &status))
        return status;
    if (listing)
        board_report_settings(sim);
    else if (strcmp(command, "#") == 0)
        board_report_offsets(sim);
    else if (strcmp(command, "I") == 0)
        board_report_build(sim);
    else if (command[0] == 'N')
        return startup_command(sim, command + 1);
    else if (strcmp(command, "H") != 0)
        return store_setting(sim, command);
    else if (emergency_refusal(sim))
        return emergency_refusal(sim);
    else if (!board_setting_on(sim, 22))
        return GCODE_HOMING_DISABLED;
    else if (sim->faults[GRBL_FAULT_DOOR])
        return GCODE_DOOR_OPEN;
    else
        start_homing(sim);
    return GCODE_OK;
}

void board_system_command(GrblSim *sim, const char *command)
{
    GcodeStatus status = GCODE_OK;
    if (strncmp(command, "J=", 2) == 0 && (sim->state == BOARD_IDLE || sim->state == BOARD_JOG)) {
        board_start_gcode(sim, command + 2, true);
        return;
    }
    if (command[0] == 'J')
        status = sim->state == BOARD_IDLE || sim->state == BOARD_JOG ? GCODE_BAD_SYSTEM_COMMAND
                                                                     : GCODE_NOT_IDLE;
    else if (command[0] && command[1] && strchr("$GX", command[0]))
        status = GCODE_BAD_SYSTEM_COMMAND;
    else if (!command[0])
        board_say(sim, "[HLP:$$ $# $G $I $N $x=val $Nx=line $J=line $X $H ~ ! ? ctrl-x]");
    else if (strcmp(command, "G") == 0)
        board_report_modes(sim);
    else if (strcmp(command, "X") == 0)
        status = unlock(sim);
    else
        status = idle_command(sim, command);
    if (status != GCODE_OK)
        board_answer(sim, status);
    else if (sim->task == TASK_READ)
        sim->task = TASK_ANSWER;
}
