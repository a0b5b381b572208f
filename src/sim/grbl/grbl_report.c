/* What the simulated board says about itself. */
#include <stdio.h>

#include "sim/grbl/grbl_board.h"

static void add_axes(const GrblSim *sim, Text *text, const double mm[AXIS_COUNT])
{
    bool inches = board_setting_on(sim, 13);
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        text_printf(text, "%s%.*f", axis ? "," : "", inches ? 4 : 3,
                    mm[axis] / (inches ? 25.4 : 1));
}

void board_greet(GrblSim *sim)
{
    static const char *const names[] = {"Grbl 1.1h ['$'", "GrblHAL 1.1f ['$' or '$HELP'",
                                        "Grbl 3.7 [FluidNC v3.7.8 (noradio) '$'"};
    if (sim->options.blank_eeprom) {
        board_say(sim, "error:%d", GCODE_EEPROM_BLANK);
        board_report_settings(sim);
    }
    if (sim->options.firmware == GRBL_SIM_FLUIDNC)
        board_say(sim, "[MSG:INFO: Machine Simulated]");
    board_say(sim, "%s", "");
    if (board_is(sim, GRBL_SIM_FLUIDNC) && sim->options.greeting)
        board_say(sim, "%s", sim->options.greeting);
    else
        board_say(sim, "%s for help]", names[sim->options.firmware]);
}

static const char *state_name(const GrblSim *sim)
{
    static const char *const names[] = {"Idle", "Run", "Jog", "Hold:1", "Door:2", "Home", "Alarm"};
    const BoardSession *session = &sim->session;
    if (sim->state == BOARD_HOLD && session->halted)
        return "Hold:0";
    if (sim->state == BOARD_DOOR && session->door_stage > 0)
        return session->door_stage > 1        ? "Door:3"
               : sim->faults[GRBL_FAULT_DOOR] ? "Door:1"
                                              : "Door:0";
    return names[sim->state];
}

static void add_position(GrblSim *sim, Text *text, const GcodeMachine *machine)
{
    bool machine_frame = fmod(sim->settings[10], 2) >= 1;
    double at[AXIS_COUNT];
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        double steps_per_mm = fmax(1, sim->settings[100 + axis]);
        at[axis] = round(sim->planner.position_mm[axis] * steps_per_mm) / steps_per_mm -
                   (machine_frame ? 0 : machine->work_offset_mm[axis]);
    }
    if (sim->faults[GRBL_FAULT_TORN_REPORT] && sim->planner.speed_mm_s > 0) {
        sim->faults[GRBL_FAULT_TORN_REPORT] = false;
        at[AXIS_X] += 256 / fmax(1, sim->settings[100]);
    }
    text_add(text, machine_frame ? "|MPos:" : "|WPos:");
    add_axes(sim, text, at);
}

static void add_overrides(const GrblSim *sim, Text *text)
{
    const GcodeOutputs *outputs = &sim->truth.outputs;
    bool spindle = outputs->spindle != SPINDLE_OFF && sim->truth.spinning;
    text_printf(text, "|Ov:%d,%d,100", sim->session.feed_percent, sim->session.rapid_percent);
    if (spindle || outputs->flood || outputs->mist)
        text_printf(text, "|A:%s%s%s",
                    !spindle                              ? ""
                    : outputs->spindle == SPINDLE_REVERSE ? "C"
                                                          : "S",
                    outputs->flood ? "F" : "", outputs->mist ? "M" : "");
}

/* The offset and the overrides come only now and then, or after a change, and never together. */
static void add_rare_fields(GrblSim *sim, Text *text, const GcodeMachine *machine)
{
    BoardSession *session = &sim->session;
    bool busy = sim->state != BOARD_IDLE && sim->state != BOARD_ALARM;
    if (--session->reports_to_offset < 0) {
        session->reports_to_offset = busy ? 29 : 9;
        session->reports_to_overrides += session->reports_to_overrides == 0;
        text_add(text, "|WCO:");
        add_axes(sim, text, machine->work_offset_mm);
    }
    if (--session->reports_to_overrides < 0) {
        session->reports_to_overrides = busy ? 19 : 9;
        add_overrides(sim, text);
    }
}

void board_report_status(GrblSim *sim)
{
    GcodeMachine machine = board_machine(sim);
    Text text = {0};
    bool inches = board_setting_on(sim, 13);
    add_position(sim, &text, &machine);
    if (fmod(sim->settings[10], 4) >= 2)
        text_printf(&text, "|Bf:%d,%zu", sim->planner.capacity - sim->planner.count,
                    board_receive_size(sim) - sim->session.received.count);
    text_printf(&text, "|FS:%.*f,%.0f", inches, 60 * sim->planner.speed_mm_s / (inches ? 25.4 : 1),
                sim->truth.spinning ? sim->session.modes.spindle_rpm : 0);
    bool emergency = sim->faults[GRBL_FAULT_EMERGENCY_STOP] && !board_is(sim, GRBL_SIM_GRBL);
    if (sim->faults[GRBL_FAULT_DOOR] || emergency)
        text_printf(&text, "|Pn:%s%s", sim->faults[GRBL_FAULT_DOOR] ? "D" : "",
                    emergency ? "E" : "");
    add_rare_fields(sim, &text, &machine);
    board_say(sim, "<%s%s>", state_name(sim), text_string(&text));
    text_free(&text);
}

void board_report_settings(GrblSim *sim)
{
    bool fluid = sim->options.firmware == GRBL_SIM_FLUIDNC;
    for (int number = 0; number < BOARD_SETTINGS; number++) {
        bool fractional = number == 11 || number == 12 || number == 24 || number == 25 ||
                          number == 27 || number >= 100;
        bool listed = !fluid || number == 10 || (number >= 20 && number <= 23) || number >= 30;
        if (listed && !isnan(sim->settings[number]))
            board_say(sim, "$%d=%.*f", number, fractional ? 3 : 0, sim->settings[number]);
    }
}

void board_report_build(GrblSim *sim)
{
    static const char *const lines[][2] = {{"1.1h.20190830:", "V,15,128"},
                                           {"1.1f.20230101:", "VNMSL,100,1024,3,0"},
                                           {"3.7 FluidNC v3.7.8:", "MPHS"}};
    board_say(sim, "[VER:%s]", lines[sim->options.firmware][0]);
    board_say(sim, "[OPT:%s]", lines[sim->options.firmware][1]);
    if (board_is(sim, GRBL_SIM_GRBLHAL))
        board_say(sim, "[FIRMWARE:grblHAL]");
}

void board_report_offsets(GrblSim *sim)
{
    static const int codes[STORED_COUNT + 1] = {54, 55, 56, 57, 58, 59, 28, 30, 92};
    Text text = {0};
    for (int i = 0; i <= STORED_COUNT; i++) {
        text_clear(&text);
        add_axes(sim, &text, i < STORED_COUNT ? sim->stored_mm[i] : sim->g92_mm);
        board_say(sim, "[G%d:%s]", codes[i], text_string(&text));
    }
    text_free(&text);
    board_say(sim, "[TLO:%.*f]", board_setting_on(sim, 13) ? 4 : 3,
              sim->tool_length_mm / (board_setting_on(sim, 13) ? 25.4 : 1));
    board_say(sim, "[PRB:0.000,0.000,0.000:0]");
}

void board_report_modes(GrblSim *sim)
{
    const GcodeModes *modes = &sim->session.modes;
    board_say(sim, "[GC:G%g G%d G%d G%d G%d G%d M%c M%d T0 F%.0f S%.0f]", modes->motion / 10.0,
              54 + modes->system, (const int[]){17, 19, 18}[modes->plane], 21 - modes->inches,
              90 + modes->relative, 94 - modes->inverse_time, "534"[modes->outputs.spindle],
              modes -> outputs.flood ? 8 : 9 - 2 * modes->outputs.mist, modes->feed_mm_min,
              modes->spindle_rpm);
}
