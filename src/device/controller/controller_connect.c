/* From an open port to a machine that is known and at rest, and watching that it stays so. Not
 * every board resets when its port opens, and one that does not may still be running an old job, so
 * each connection begins with a stop. */
#include <string.h>

#include "device/controller/controller_core.h"

enum { MOST_IDENTIFY_ATTEMPTS = 6 };

static void greeted_unasked(Controller *controller)
{
    /* A slow FluidNC greets once for each reset that we sent. That is no fault, but it cannot be
     * told from a restart, so the position is given up all the same. */
    bool ours = controller->reset_repeated && phase_in_script(controller, SCRIPT_IDENTIFY);
    if (controller->connected && !ours)
        fault_note(controller, "Check its power supply and reset button, then home the machine.",
                   "the controller restarted unasked");
    controller->status.homed = false;
    /* Lines that were on their way have reached it since, and it would run them. */
    stop_reset_now(controller);
}

void connect_greeted(Controller *controller, const char *greeting)
{
    if (controller->phase != PHASE_RESET) {
        greeted_unasked(controller);
        return;
    }
    controller->learnt = grbl_identity_from_greeting(greeting);
    controller->wire.asked = false;
    controller->outputs = (GrblOutputs){0};
    controller->status.feed_percent = controller->feed_sent_percent = 100;
    tip_follow_reset(controller);
    if (controller->learnt.too_old) {
        fault_note(controller, "Flash it with GRBL 1.1, grblHAL or FluidNC.",
                   "the controller's firmware, %s, is too old", controller->learnt.name);
        stop_go_offline(controller);
    } else if (++controller->script.attempts > MOST_IDENTIFY_ATTEMPTS) {
        fault_note(controller, "Check its power, its hold and reset inputs, and the cable.",
                   "the controller does not come to rest after a reset");
        stop_go_offline(controller);
    } else {
        script_start(controller, SCRIPT_IDENTIFY, "");
    }
}

void connect_adopt_identity(Controller *controller)
{
    ControllerStatus *status = &controller->status, before = *status;
    controller->learnt.lost_settings = controller->lost_settings;
    controller->identity = controller->learnt;
    if (!isnan(controller->identity.g54[AXIS_X]))
        for (int axis = 0; axis < AXIS_COUNT; axis++)
            controller->offset[axis] = controller->identity.g54[axis] +
                                       controller->identity.g92[axis] +
                                       controller->identity.tool_length[axis];
    controller->offset_reported = false;
    string_copy_printable(status->firmware, sizeof status->firmware, controller->identity.name);
    grbl_compare_settings(&controller->identity, &controller->settings, status);
    for (size_t i = 0; i < status->warning_count; i++)
        if (i >= before.warning_count || strcmp(before.warnings[i], status->warnings[i]) != 0)
            controller_note(controller, TRANSCRIPT_EVENT, "%s", status->warnings[i]);
    guard_set_braking(link_descriptor(controller->link), stop_longest_braking_s(controller));
}

void connect_settle(Controller *controller)
{
    phase_enter(controller, PHASE_SETTLE);
    wire_ask_report(controller, 0);
    controller->wire.asked_s = controller->now_s;
}

void connect_not_at_rest(Controller *controller, const GrblReport *report)
{
    if (report->state == GRBL_DOOR_OPEN) {
        fault_note(controller, "Close the door, and start again.", "the safety door is open");
        stream_end(controller, PROGRAM_FAILED);
        phase_enter(controller, PHASE_DOOR);
    } else if (report->state == GRBL_RUN || report->state == GRBL_JOG) {
        /* A clean stop would run the start-up lines again; an alarm keeps them from running. */
        fault_note(controller, "Look for start-up lines with $N in the console, and clear them.",
                   "the machine moved unasked");
        stop_reset_now(controller);
    } else {
        stop_begin(controller);
    }
}

static void note_connection(Controller *controller, bool locked)
{
    if (!controller->ever_connected) {
        /* Without homing, the place where it stands is all that anyone knows. */
        controller->status.homed =
            !locked && (controller->trust_position || !grbl_can_home(&controller->identity));
        controller->status.tip = controller->trust_position ? TIP_DOWN : TIP_UNKNOWN;
        controller->status.has_fault &= controller->identity.startup_acts;
        controller->used_s = controller->now_s;
    }
    controller->connected = controller->ever_connected = true;
    controller_note(controller, TRANSCRIPT_EVENT, "connected to %s", controller->status.firmware);
}

static const GrblAlarm *emergency(const Controller *controller)
{
    return strchr(controller->status.switches, 'E') ? &grbl_emergency_stop : &grbl_motor_fault;
}

/* Whatever else went wrong, this is what the operator has to deal with first. */
static void note_emergency(Controller *controller)
{
    const GrblAlarm *alarm = emergency(controller);
    controller->status.homed = false;
    if (controller->status.has_fault && strstr(controller->status.fault.cause, alarm->cause))
        return;
    controller->stop_faulted = false;
    fault_note(controller, alarm->remedy, "%s", alarm->cause);
}

/* It is the same fault, so it is not counted again: the position is still lost. */
static void note_release(Controller *controller)
{
    Error *fault = &controller->status.fault;
    if (controller->status.has_fault && strstr(fault->cause, grbl_emergency_stop.cause))
        error_set(fault, BLAME_INPUT, "Home the machine.",
                  "the emergency stop has been released, but the position is lost");
}

static void settle_report(Controller *controller, const GrblReport *report)
{
    bool locked = report->state == GRBL_ALARM;
    if (controller->reset_ignored && !report->emergency) {
        stop_reset_now(controller);
        return;
    }
    if (!locked && report->state != GRBL_IDLE) {
        connect_not_at_rest(controller, report);
        return;
    }
    if (!controller->connected)
        note_connection(controller, locked);
    if (report->emergency)
        note_emergency(controller);
    else
        note_release(controller);
    stream_end(controller, controller->stop_faulted ? PROGRAM_FAILED : PROGRAM_STOPPED);
    controller->stop_faulted = false;
    controller->script.attempts = 0;
    phase_enter(controller, report->emergency ? PHASE_EMERGENCY
                            : locked          ? PHASE_ALARM
                                              : PHASE_READY);
    if (controller->script.kind == SCRIPT_HOME)
        script_end_homing(controller);
}

static void ready_report(Controller *controller, const GrblReport *report)
{
    GrblOutputs on = tip_free_outputs(controller);
    if (report->state == GRBL_ALARM) {
        FAULT(controller, grbl_unknown_alarm.remedy, "%s", grbl_unknown_alarm.cause);
    } else if (report->emergency) {
        stop_begin(controller);
    } else if (report->state != GRBL_IDLE) {
        connect_not_at_rest(controller, report);
    } else if (on.flood || on.mist) {
        controller_note(controller, TRANSCRIPT_EVENT, "the ink was on unasked, and is being shut");
        controller->outputs.flood = controller->outputs.mist = false;
        script_start(controller, SCRIPT_CONSOLE, "M9\n");
    }
}

static void alarm_report(Controller *controller, const GrblReport *report)
{
    if (report->state != GRBL_ALARM || report->emergency)
        stop_begin(controller); /* unlocked by a pendant, say */
}

/* Once it is released, the firmware still waits for a reset. */
static void emergency_report(Controller *controller, const GrblReport *report)
{
    if (!report->emergency)
        stop_begin(controller);
}

static void door_report(Controller *controller, const GrblReport *report)
{
    controller->script.attempts = 0;
    if (report->state != GRBL_DOOR_OPEN)
        stop_begin(controller);
}

bool connect_require_ready(const Controller *controller, bool alarm_too, Error *error)
{
    ControllerPhase phase = controller->phase;
    if (phase == PHASE_READY || (phase == PHASE_ALARM && alarm_too))
        return true;
    if (phase == PHASE_ALARM)
        return FAIL(error, "Home it first.", "the machine is locked");
    if (phase == PHASE_DOOR)
        return FAIL(error, "Close it.", "the safety door is open");
    if (phase == PHASE_EMERGENCY)
        return FAIL(error, emergency(controller)->remedy, "%s", emergency(controller)->cause);
    if (!controller->connected)
        return FAIL(error, "Check its cable and power, and wait for it to connect.",
                    "the controller is not connected");
    return FAIL(error, "Wait until it is idle, or stop it.", "the machine is %s",
                controller_state_name(phase_state(controller)));
}

bool connect_require_console(const Controller *controller, Error *error)
{
    return controller->phase == PHASE_EMERGENCY || connect_require_ready(controller, true, error);
}

const PhaseHandlers settle_handlers = {NULL, settle_report, NULL};
const PhaseHandlers ready_handlers = {NULL, ready_report, NULL};
const PhaseHandlers alarm_handlers = {NULL, alarm_report, NULL};
const PhaseHandlers door_handlers = {NULL, door_report, NULL};
const PhaseHandlers emergency_handlers = {NULL, emergency_report, NULL};
