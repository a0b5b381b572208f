/* Stopping, whether asked for or after a fault. A reset is the only thing that empties GRBL's
 * buffers and shuts every output, but it loses the position of a moving machine. So: hold, wait for
 * standstill, reset. If the controller does not answer, the same is done blind. */
#include <stdio.h>
#include <string.h>

#include "device/controller/controller_core.h"

static const double committed_s = 0.05; /* GRBL first runs the steps that it has prepared */
static const double reply_margin_s = 0.3;
static const double longest_braking_s = 15;
static const double reset_again_s = 0.8; /* GRBL ignores a reset for 0.5 s after an alarm */
static const double greeting_s = 0.05;   /* more than a greeting takes to arrive */
static const double ungreeted_s = 0.6;   /* by then even GRBL has greeted after an alarm */

void fault_record(Controller *controller, const Error *fault)
{
    /* A port that is tried again and again fails in the same way each time. */
    bool repeated = !controller->connected && strcmp(fault->cause, controller->last_cause) == 0;
    string_copy(controller->last_cause, sizeof controller->last_cause, fault->cause);
    if (!repeated)
        controller_note(controller, TRANSCRIPT_EVENT, "%s", fault->cause);
    if (repeated || controller->stop_faulted)
        return;
    controller->stop_faulted = true;
    controller->status.fault = *fault;
    controller->status.has_fault = true;
    controller->status.fault_count++;
}

void fault_note(Controller *controller, const char *remedy, const char *cause, ...)
{
    Error fault = {0};
    char text[sizeof fault.cause];
    va_list arguments;
    va_start(arguments, cause);
    vsnprintf(text, sizeof text, cause, arguments);
    va_end(arguments);
    error_set(&fault, BLAME_INPUT, remedy, "%s", text);
    controller->stream.broken = true;
    fault_record(controller, &fault);
}

double stop_braking_s(const Controller *controller, double speed_mm_s)
{
    double ours = controller->settings.machine.acceleration_mm_s2;
    double least = fmin(grbl_setting(&controller->identity, GRBL_ACCELERATION + AXIS_X, ours),
                        grbl_setting(&controller->identity, GRBL_ACCELERATION + AXIS_Y, ours));
    return fmin(longest_braking_s, committed_s + fmax(0, speed_mm_s) / least);
}

double stop_longest_braking_s(const Controller *controller)
{
    double ours = 60 * controller->settings.machine.travel_mm_s;
    double fastest = fmax(grbl_setting(&controller->identity, GRBL_RATE_MM_MIN + AXIS_X, ours),
                          grbl_setting(&controller->identity, GRBL_RATE_MM_MIN + AXIS_Y, ours));
    return stop_braking_s(controller, fastest / 60);
}

/* The door's byte is not used, because with parking enabled it would move the machine. */
void stop_begin(Controller *controller)
{
    ControllerPhase phase = controller->phase;
    if (phase == PHASE_BRAKE || phase == PHASE_RESET)
        return;
    if (phase == PHASE_SCRIPT && controller->script.kind == SCRIPT_HOME) {
        stop_reset_now(controller); /* homing takes no notice of a hold */
        return;
    }
    text_clear(&controller->wire.urgent);
    text_clear(&controller->wire.unsent);
    wire_send_byte(controller, BYTE_HOLD);
    phase_enter(controller, PHASE_BRAKE);
    controller->jog.waits_for_lift = controller->stream.restoring = false;
    controller->deadline_s =
        controller->now_s + reply_margin_s + stop_longest_braking_s(controller);
    wire_ask_report(controller, 0.01);
}

void stop_reset_now(Controller *controller)
{
    text_clear(&controller->wire.urgent);
    wire_forget(controller);
    wire_send_byte(controller, BYTE_RESET);
    phase_enter(controller, PHASE_RESET);
    controller->jog.waits_for_lift = controller->stream.restoring = false;
    controller->saw_empty_line = controller->reset_ignored = controller->reset_repeated = false;
    controller->deadline_s = controller->now_s + reset_again_s;
    wire_ask_report(controller, ungreeted_s);
}

void reset_take_empty_line(Controller *controller)
{
    controller->saw_empty_line = true;
    controller->wire.asked = false; /* a poll from before the reset may never be answered */
    wire_ask_report(controller, greeting_s);
}

void stop_unexpected(Controller *controller, const GrblReport *report)
{
    GrblState state = report->state;
    if (state == GRBL_DOOR_MOVING || state == GRBL_DOOR_OPEN || state == GRBL_DOOR_SHUT)
        FAULT(controller, "Close the door, and start again.", "the safety door was opened");
    else
        FAULT(controller, "Start and resume from here, not with the controller's own buttons.",
              "the controller changed state unasked");
}

void stop_go_offline(Controller *controller)
{
    wire_forget(controller);
    text_clear(&controller->wire.urgent);
    controller->wire.lost = false;
    controller->wire.input_size = 0;
    controller->connected = controller->status.homed = controller->jog.waits_for_lift = false;
    controller->status.tip = TIP_UNKNOWN;
    controller->status.speed_mm_s = 0;
    stream_end(controller, PROGRAM_FAILED);
    phase_enter(controller, PHASE_OFFLINE);
}

void controller_stop(Controller *controller)
{
    controller_lock(controller);
    if (controller->phase != PHASE_OFFLINE)
        stop_begin(controller);
    controller_unlock_after(controller, true);
}

static void brake_step(Controller *controller)
{
    if (controller->now_s < controller->deadline_s &&
        controller->now_s < controller->entered_s + longest_braking_s)
        return;
    controller->status.homed = false;
    stop_reset_now(controller);
}

static void brake_report(Controller *controller, const GrblReport *report)
{
    GrblState state = report->state;
    stream_track(controller, report);
    /* A hold only cancels a jog, and is not yet seen in a dwell: Idle must be confirmed. */
    bool unheeded = state == GRBL_RUN || state == GRBL_JOG ||
                    (state == GRBL_IDLE && controller->idle_reports++ < 2);
    if (unheeded)
        wire_send_byte(controller, BYTE_HOLD);
    if (!unheeded && state != GRBL_BRAKING && state != GRBL_DOOR_MOVING) {
        stop_reset_now(controller);
        return;
    }
    double braking_s = stop_braking_s(controller, controller->status.speed_mm_s);
    if (state != GRBL_RUN && state != GRBL_IDLE)
        controller->deadline_s =
            fmax(controller->deadline_s, controller->now_s + braking_s + reply_margin_s);
    wire_ask_report(controller, state == GRBL_IDLE ? 0.02 : fmin(0.2, braking_s - 0.02));
}

static void reset_step(Controller *controller)
{
    double patience_s = controller->connected
                            ? 1.1 * reset_again_s + controller->settings.machine.silence_s
                            : controller->settings.machine.connect_s;
    if (controller->now_s > controller->entered_s + patience_s) {
        fault_note(controller,
                   "Check that this is the controller's port, that it has power, that machine.baud "
                   "is right, and that its firmware is GRBL 1.1, grblHAL or FluidNC.",
                   "no controller answers on %s", controller->settings.machine.port);
        stop_go_offline(controller);
    } else if (controller->now_s >= controller->deadline_s) {
        wire_send_byte(controller, BYTE_RESET);
        controller->reset_repeated = true;
        controller->deadline_s = controller->now_s + reset_again_s;
    }
}

/* No greeting that we know has come. Either it was one of FluidNC's own, or grblHAL ignores the
 * reset because its emergency stop is pressed. */
static void reset_report(Controller *controller, const GrblReport *report)
{
    bool locked = report->state == GRBL_ALARM;
    controller->reset_ignored = !controller->saw_empty_line && locked && report->emergency;
    if (controller->reset_ignored ||
        (controller->saw_empty_line && (locked || report->state == GRBL_IDLE)))
        connect_greeted(controller, "");
}

const PhaseHandlers brake_handlers = {brake_step, brake_report, stream_answer};
const PhaseHandlers reset_handlers = {reset_step, reset_report, NULL};
