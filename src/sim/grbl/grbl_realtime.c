/* What the simulated board does outside the stream of lines: resets, alarms, holds, the door,
 * overrides and the output toggles. */
#include <string.h>

#include "sim/grbl/grbl_board.h"

static const double bootloader_s = 0.6;
static const double alarm_pause_s = 0.5;    /* after announcing an alarm it hears nothing */
static const double committed_s = 0.045;    /* steps already prepared run before braking starts */
static const double late_report_by_s = 0.1; /* long enough for a whole resume to overtake it */
static const double lost_at_speed_mm = 0.1; /* the motors overrun when their steps stop dead */

static void go_deaf(GrblSim *sim, BoardTask then, double seconds)
{
    sim->task = then;
    sim->busy_until_s = sim->deaf_until_s = sim->truth.now_s + seconds;
}

void board_set_outputs(GrblSim *sim, GcodeOutputs outputs)
{
    sim->truth.outputs = outputs;
    if (outputs.spindle != SPINDLE_OFF)
        sim->truth.reversed =
            (outputs.spindle == SPINDLE_REVERSE) !=
            (board_is(sim, GRBL_SIM_FLUIDNC) && !sim->options.direction_pin_inverted);
    sim->session.reports_to_overrides = 0;
}

/* True if it was in motion, and so has lost its position. */
static bool kill_motion(GrblSim *sim)
{
    const PlannerBlock *block = planner_current(&sim->planner);
    for (int axis = 0; axis < AXIS_COUNT && block && sim->planner.speed_mm_s > 0; axis++) {
        sim->slip_mm[axis] += lost_at_speed_mm * block->direction[axis];
        sim->planner.position_mm[axis] -= lost_at_speed_mm * block->direction[axis];
    }
    bool moving = sim->state == BOARD_RUN || sim->state == BOARD_JOG || sim->state == BOARD_HOME ||
                  (sim->session.halting && !sim->session.halted);
    planner_clear(&sim->planner);
    board_set_outputs(sim, (GcodeOutputs){0});
    sim->session.halting = sim->session.halted = false;
    return moving;
}

void board_power_on(GrblSim *sim)
{
    kill_motion(sim);
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        sim->slip_mm[axis] += sim->planner.position_mm[axis];
        sim->planner.position_mm[axis] = 0;
    }
    sim->from_board.count = 0;
    sim->truth.reversed = false;
    sim->state = board_setting_on(sim, 22) ? BOARD_ALARM : BOARD_IDLE;
    go_deaf(sim, TASK_BOOT, bootloader_s);
}

void board_reset(GrblSim *sim)
{
    if (sim->task == TASK_BOOT || sim->task == TASK_CRITICAL ||
        (board_is(sim, GRBL_SIM_GRBLHAL) && sim->faults[GRBL_FAULT_EMERGENCY_STOP]))
        return;
    sim->must_reset = false;
    bool homing = sim->state == BOARD_HOME, lost = kill_motion(sim);
    if (homing)
        board_say(sim, "ALARM:6");
    /* The line that was waiting is answered as if it had been carried out. */
    if (!board_is(sim, GRBL_SIM_FLUIDNC) && sim->task != TASK_READ &&
        (sim->task != TASK_LOCKED || sim->session.soft_limit))
        board_say(sim, "ok");
    if (lost && !homing)
        board_say(sim, "ALARM:3");
    sim->state = lost || sim->state == BOARD_ALARM ? BOARD_ALARM : BOARD_IDLE;
    go_deaf(sim, TASK_BOOT, lost ? alarm_pause_s : 0);
}

void board_critical_alarm(GrblSim *sim, int alarm)
{
    if (sim->state == BOARD_ALARM || sim->state == BOARD_HOME)
        return;
    kill_motion(sim);
    sim->session.soft_limit = alarm == 2;
    sim->state = BOARD_ALARM;
    board_say(sim, "ALARM:%d", alarm);
    go_deaf(sim, alarm <= 2 ? TASK_CRITICAL : TASK_BOOT, alarm_pause_s);
}

void board_emergency_stop(GrblSim *sim)
{
    if (board_is(sim, GRBL_SIM_GRBL)) {
        board_reset(sim);
        return;
    }
    kill_motion(sim);
    sim->session.received.count = sim->session.line_size = 0;
    sim->state = BOARD_ALARM;
    sim->task = TASK_READ;
    sim->must_reset = true;
    board_say(sim, "ALARM:%d", board_is(sim, GRBL_SIM_GRBLHAL) ? 10 : 13);
}

void board_finish_boot(GrblSim *sim)
{
    if (!board_is(sim, GRBL_SIM_GRBLHAL)) {
        memset(sim->g92_mm, 0, sizeof sim->g92_mm);
        sim->tool_length_mm = 0;
    }
    sim->session = (BoardSession){.feed_percent = 100, .rapid_percent = 100};
    sim->task = TASK_READ;
    planner_set_scales(&sim->planner, 1, 1);
    board_sync_position(sim);
    board_greet(sim);
    if (sim->state == BOARD_ALARM)
        board_say(sim, "[MSG:'$H'|'$X' to unlock]");
    else if (sim->faults[GRBL_FAULT_DOOR])
        sim->session.requests[0x84] = sim->session.any_request = true;
    else
        board_run_startup_lines(sim);
}

void board_halt(GrblSim *sim)
{
    BoardSession *session = &sim->session;
    if (!session->halting) {
        session->brake_at_s = sim->truth.now_s + committed_s;
        session->flood_at_hold = sim->truth.outputs.flood;
    }
    session->halted |= sim->state == BOARD_IDLE;
    session->halting = true;
}

static void carry_on(GrblSim *sim)
{
    BoardSession *session = &sim->session;
    if (sim->options.firmware == GRBL_SIM_GRBLHAL && sim->planner.count && session->flood_at_hold) {
        session->modes.outputs.flood = true; /* unlike GRBL, it reopens the valve */
        board_set_outputs(sim, session->modes.outputs);
    }
    if (session->spindle_paused)
        board_say(sim, "[MSG:Restoring spindle]");
    if (session->spindle_paused && board_setting_on(sim, 32))
        sim->truth.outputs = session->modes.outputs; /* a beam comes back without being reported */
    else if (session->spindle_paused)
        board_set_outputs(sim, session->modes.outputs);
    session->halting = session->halted = session->spindle_paused = session->beam_paused = false;
    session->door_stage = 0;
    sim->state = sim->planner.count ? BOARD_RUN : BOARD_IDLE;
}

/* Closing the door restores the spindle, waits, opens the valve, waits again, and only then moves.
 */
static void serve_door(GrblSim *sim)
{
    BoardSession *session = &sim->session;
    GcodeOutputs wanted = session->modes.outputs;
    if (session->door_stage == 0) {
        board_set_outputs(sim, (GcodeOutputs){0});
        session->door_stage = 1;
    } else if (session->door_stage == 1 && session->requests['~'] &&
               !sim->faults[GRBL_FAULT_DOOR]) {
        board_set_outputs(sim, (GcodeOutputs){.spindle = wanted.spindle});
        session->door_until_s = sim->truth.now_s + (wanted.spindle != SPINDLE_OFF ? 4 : 0);
        session->door_stage = 2;
    } else if (session->door_stage == 2 && sim->truth.now_s >= session->door_until_s) {
        board_set_outputs(sim, wanted);
        session->door_until_s = sim->truth.now_s + (wanted.flood || wanted.mist ? 1 : 0);
        session->door_stage = 3;
    } else if (session->door_stage == 3 && sim->truth.now_s >= session->door_until_s) {
        carry_on(sim);
    }
}

static void serve_motion_requests(GrblSim *sim)
{
    const bool *asked = sim->session.requests;
    if (sim->state == BOARD_ALARM)
        return;
    if (asked['!'] || asked[0x84] || (asked[0x85] && sim->state == BOARD_JOG))
        board_halt(sim);
    if (asked['!'] && sim->state != BOARD_JOG && sim->state != BOARD_DOOR)
        sim->state = BOARD_HOLD;
    if (asked[0x84]) {
        board_say(sim, "[MSG:Check Door]");
        sim->state = BOARD_DOOR;
        sim->session.door_stage = 0;
    }
    if (asked['~'] && !asked['!'] && sim->state == BOARD_HOLD && sim->session.halted)
        carry_on(sim);
}

static void serve_overrides(GrblSim *sim)
{
    BoardSession *session = &sim->session;
    const bool *asked = session->requests;
    int feed = asked[0x90] ? 100 : session->feed_percent;
    feed = (int)clamp(feed + 10 * (asked[0x91] - asked[0x92]) + asked[0x93] - asked[0x94], 10, 200);
    int rapid = asked[0x97] ? 25 : asked[0x96] ? 50 : asked[0x95] ? 100 : session->rapid_percent;
    if (feed == session->feed_percent && rapid == session->rapid_percent)
        return;
    session->feed_percent = feed;
    session->rapid_percent = rapid;
    session->reports_to_overrides = 0;
    planner_set_scales(&sim->planner, feed / 100.0, rapid / 100.0);
}

static void serve_toggles(GrblSim *sim)
{
    BoardSession *session = &sim->session;
    GcodeOutputs *modal = &session->modes.outputs;
    bool flood = session->requests[0xA0] && !sim->faults[GRBL_FAULT_LOST_TOGGLE];
    bool mist = session->requests[0xA1] && board_machine(sim).dialect.mist;
    bool spindle = session->requests[0x9E] && sim->state == BOARD_HOLD;
    if (sim->state == BOARD_ALARM || sim->state == BOARD_DOOR || !(flood || mist || spindle))
        return;
    modal->flood ^= flood;
    modal->mist ^= mist;
    if (spindle && session->spindle_paused)
        board_say(sim, "[MSG:Restoring spindle]");
    session->spindle_paused ^= spindle && modal->spindle != SPINDLE_OFF;
    GcodeOutputs pins = *modal;
    if (session->valve_noted && !flood)
        pins.flood = sim->truth.outputs.flood;
    if (session->spindle_paused)
        pins.spindle = SPINDLE_OFF;
    board_set_outputs(sim, pins);
}

/* A late report tells how things stand when it is written, and not when it was asked for. */
static void serve_polls(GrblSim *sim)
{
    BoardSession *session = &sim->session;
    if (session->requests['?'] && sim->faults[GRBL_FAULT_LATE_REPORT]) {
        sim->faults[GRBL_FAULT_LATE_REPORT] = false;
        session->late_report_s = sim->truth.now_s + late_report_by_s;
    }
    if (session->late_report_s > 0 ? sim->truth.now_s >= session->late_report_s
                                   : session->requests['?']) {
        session->late_report_s = 0;
        board_report_status(sim);
    }
}

void board_serve_requests(GrblSim *sim)
{
    BoardSession *session = &sim->session;
    bool deaf = sim->task == TASK_CRITICAL || sim->task == TASK_LOCKED || sim->task == TASK_BOOT;
    if (sim->truth.now_s < sim->deaf_until_s || deaf || sim->state == BOARD_HOME)
        return;
    if (session->queued_requests.count && sim->truth.now_s >= session->queued_until_s)
        session->requests[queue_pop(&session->queued_requests)] = session->any_request = true;
    if (sim->state == BOARD_DOOR && session->halted)
        serve_door(sim);
    serve_polls(sim);
    if (!session->any_request)
        return;
    serve_motion_requests(sim);
    serve_overrides(sim);
    serve_toggles(sim);
    memset(session->requests, 0, sizeof session->requests);
    session->any_request = false;
}
