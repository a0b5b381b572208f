/* The state machine's hub: it hands each step and each reply to the phase that the controller is
 * in, and itself deals with what means the same in every phase. */
#include <string.h>

#include "device/controller/controller_core.h"

static const struct {
    const PhaseHandlers *handlers;
    ControllerState state;
} phases[PHASE_COUNT] = {
    [PHASE_OFFLINE] = {&offline_handlers, CONTROLLER_OFFLINE},
    [PHASE_BRAKE] = {&brake_handlers, CONTROLLER_STOPPING},
    [PHASE_RESET] = {&reset_handlers, CONTROLLER_STOPPING},
    [PHASE_SCRIPT] = {&script_handlers, CONTROLLER_BUSY},
    [PHASE_SETTLE] = {&settle_handlers, CONTROLLER_BUSY},
    [PHASE_READY] = {&ready_handlers, CONTROLLER_IDLE},
    [PHASE_ALARM] = {&alarm_handlers, CONTROLLER_ALARM},
    [PHASE_DOOR] = {&door_handlers, CONTROLLER_ALARM},
    [PHASE_JOG] = {&jog_handlers, CONTROLLER_JOGGING},
    [PHASE_JOG_CANCEL] = {&jog_cancel_handlers, CONTROLLER_JOGGING},
    [PHASE_STREAM] = {&stream_handlers, CONTROLLER_RUNNING},
    [PHASE_HOLD_BRAKE] = {&hold_brake_handlers, CONTROLLER_HOLDING},
    [PHASE_HOLD_SHUT] = {&hold_shut_handlers, CONTROLLER_HOLDING},
    [PHASE_HELD] = {&held_handlers, CONTROLLER_HELD},
    [PHASE_SPIN_UP] = {&spin_up_handlers, CONTROLLER_RUNNING},
};

static bool in_script(const Controller *controller, ScriptKind kind)
{
    return controller->phase == PHASE_SCRIPT && controller->script.kind == kind;
}

ControllerState phase_state(const Controller *controller)
{
    ControllerPhase phase = controller->phase;
    if (!controller->connected && phase != PHASE_OFFLINE && phase != PHASE_DOOR)
        return CONTROLLER_CONNECTING;
    if (phase == PHASE_SCRIPT || phase == PHASE_SETTLE) {
        ScriptKind kind = controller->script.kind;
        return kind == SCRIPT_IDENTIFY ? CONTROLLER_STOPPING
               : kind == SCRIPT_HOME   ? CONTROLLER_HOMING
                                       : CONTROLLER_BUSY;
    }
    if (phase == PHASE_STREAM && !controller->stream.is_job)
        return controller->jog.waits_for_lift ? CONTROLLER_JOGGING : CONTROLLER_BUSY;
    return phases[phase].state;
}

void phase_enter(Controller *controller, ControllerPhase phase)
{
    if (controller->phase >= PHASE_JOG && controller->phase != PHASE_HELD)
        controller->used_s = controller->now_s;
    controller->phase = phase;
    controller->entered_s = controller->now_s;
    controller->epoch++;
    controller->idle_reports = 0;
    controller->news = true;
}

static void take_position(Controller *controller, const GrblReport *report)
{
    ControllerStatus *status = &controller->status;
    double scale = grbl_mm_per_unit(&controller->identity);
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        double offset = report->work_frame ? 0 : controller->offset[axis];
        status->position_mm[axis] = scale * (report->position[axis] - offset);
    }
    status->speed_mm_s = scale * report->feed_per_min / 60;
}

static void take_report(Controller *controller, const GrblReport *report)
{
    Wire *wire = &controller->wire;
    bool fresh = wire->asked && !wire->answer_stale;
    wire->asked = wire->answer_stale = false;
    controller->news = true;
    if (report->has_offset)
        memcpy(controller->offset, report->offset, sizeof controller->offset);
    if (report->has_outputs)
        controller->outputs = report->outputs;
    controller->outputs_pending =
        report->has_offset && !report->has_outputs && !controller->outputs_pending;
    override_follow(controller, report);
    memcpy(controller->status.switches, report->switches, sizeof report->switches);
    /* While it is being questioned, its units and offsets may be changing. */
    if (controller->phase == PHASE_SCRIPT
            ? in_script(controller, SCRIPT_HOME)
            : controller->connected || controller->phase == PHASE_SETTLE)
        take_position(controller, report);
    const PhaseHandlers *handlers = phases[controller->phase].handlers;
    if (report->state == GRBL_ALARM)
        controller->status.homed = false;
    if (report->state == GRBL_ALARM && controller->phase >= PHASE_JOG)
        FAULT(controller, grbl_alarm_remedy(0), "%s", grbl_alarm_cause(0));
    else if (fresh && handlers->report)
        handlers->report(controller, report);
}

static void take_alarm(Controller *controller, int alarm)
{
    enum { HARD_LIMIT = 1, SOFT_LIMIT = 2, HAL_WANTS_HOMING = 11 };
    ControllerPhase phase = controller->phase;
    controller->status.homed = false;
    if (alarm != HAL_WANTS_HOMING || phase >= PHASE_JOG)
        fault_note(controller, grbl_alarm_remedy(alarm), "%s (ALARM:%d)", grbl_alarm_cause(alarm),
                   alarm);
    /* An alarm that is only restated after a reset needs no further one. */
    bool restated =
        in_script(controller, SCRIPT_IDENTIFY) || phase == PHASE_SETTLE || phase == PHASE_ALARM;
    if (phase != PHASE_RESET && (!restated || alarm == HARD_LIMIT || alarm == SOFT_LIMIT))
        stop_reset_now(controller);
}

static void take_noise(Controller *controller, const char *line)
{
    ControllerPhase phase = controller->phase;
    if (in_script(controller, SCRIPT_CONSOLE) && !controller->script.learning)
        controller_note(controller, TRANSCRIPT_RECEIVED, "%s", line);
    else if (phase >= PHASE_JOG || phase == PHASE_SCRIPT)
        FAULT(controller, "Check the cable, its shield and its distance from the motor leads.",
              "the controller's replies are garbled (\"%.30s\")", line);
    else if (phase == PHASE_BRAKE)
        controller->stream.broken = true;
}

static void take_answer(Controller *controller, const char *line, int error)
{
    const PhaseHandlers *handlers = phases[controller->phase].handlers;
    if (controller->wire.lines == 0) {
        /* A blank EEPROM is announced once, ahead of the first greeting. */
        controller->lost_settings |= error == GCODE_EEPROM_BLANK;
        take_noise(controller, line);
        return;
    }
    wire_line_answered(controller);
    if (handlers->answer)
        handlers->answer(controller, error);
}

void phase_take_line(Controller *controller, const char *line, size_t size)
{
    GrblReply reply = grbl_parse_reply(line, size);
    if (reply.kind == REPLY_REPORT)
        take_report(controller, &reply.report);
    else if (reply.kind == REPLY_OK || reply.kind == REPLY_ERROR)
        take_answer(controller, line, reply.kind == REPLY_OK ? 0 : reply.code ? reply.code : -1);
    else if (reply.kind == REPLY_ALARM)
        take_alarm(controller, reply.code);
    else if (reply.kind == REPLY_GREETING)
        connect_greeted(controller, line);
    else if (reply.kind == REPLY_GARBAGE)
        take_noise(controller, line);
    else if (reply.kind == REPLY_TEXT && controller->phase == PHASE_SCRIPT &&
             controller->script.learning)
        grbl_identity_learn(&controller->learnt, line);
    else if (reply.kind == REPLY_TEXT && controller->connected)
        controller_note(controller, TRANSCRIPT_RECEIVED, "%s", line);
}

/* GRBL does not answer while it homes, and loses bytes while it writes its EEPROM. */
static void watch_link(Controller *controller)
{
    const Wire *wire = &controller->wire;
    ControllerPhase phase = controller->phase;
    double patience_s = controller->settings.machine.silence_s;
    if (phase > PHASE_SCRIPT && wire->asked && controller->now_s - wire->asked_s > patience_s)
        FAULT(controller,
              "If the machine still moves or the ink flows, press the emergency stop. Check the "
              "controller's power and cable.",
              "the controller has not answered for %g s", patience_s);
    else if (phase != PHASE_RESET && !in_script(controller, SCRIPT_CONSOLE))
        wire_poll(controller);
}

void phase_step(Controller *controller)
{
    wire_read(controller);
    const PhaseHandlers *handlers = phases[controller->phase].handlers;
    if (handlers->step)
        handlers->step(controller);
    if (controller->phase == PHASE_OFFLINE)
        return;
    wire_flush(controller);
    watch_link(controller);
    override_step(controller);
    if (controller->wire.lost) {
        fault_note(
            controller,
            "The controller finishes the lines that it holds and may leave the ink on: press "
            "the emergency stop. Then check the cable and the power.",
            "the link to the controller is lost");
        stop_go_offline(controller);
    }
}
