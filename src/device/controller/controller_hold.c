/* Hold, resume and the feed override.
 *
 * GRBL's hold leaves the ink on, and an M9 would wait behind the held moves. Only a real-time byte
 * reaches the valve, and that byte toggles. So it is sent only at standstill, when no queued line
 * can change the valve any more and its state is known; it is sent once; and if no report then
 * shows the valve shut, the hold becomes a stop. */
#include <string.h>

#include "device/controller/controller_core.h"

static const double confirm_patience_s = 0.8, longest_hold_s = 15;
/* FluidNC answers a poll at once, but queues the other real-time bytes for about this long. */
static const double queued_byte_s = 0.1;

void hold_begin(Controller *controller)
{
    if (!controller->stream.is_job) {
        stop_begin(controller);
        return;
    }
    wire_send_byte(controller, BYTE_HOLD);
    phase_enter(controller, PHASE_HOLD_BRAKE);
    /* A report from before the start byte acts would pass for the end of this hold. */
    double queued_s =
        controller->stream.resuming && controller->identity.firmware == FIRMWARE_FLUIDNC
            ? controller->stream.resumed_s + queued_byte_s - controller->now_s
            : 0;
    controller->stream.restoring = controller->stream.resuming = false;
    controller->deadline_s =
        controller->now_s + confirm_patience_s + stop_longest_braking_s(controller);
    wire_ask_report(controller, fmax(0.01, queued_s));
}

void controller_hold(Controller *controller)
{
    controller_lock(controller);
    ControllerPhase phase = controller->phase;
    controller->epoch++;
    if (phase == PHASE_STREAM || phase == PHASE_SPIN_UP)
        hold_begin(controller);
    else if (phase == PHASE_JOG)
        jog_begin_cancel(controller);
    else if (phase_state(controller) == CONTROLLER_HOMING)
        stop_begin(controller);
    controller_unlock_after(controller, true);
}

static bool any(GrblOutputs outputs)
{
    return outputs.spindle || outputs.flood || outputs.mist;
}

static void shut_outputs(Controller *controller)
{
    GrblOutputs on = tip_free_outputs(controller), *shut = &controller->stream.shut;
    /* In laser mode the firmware presses this toggle itself: a second press would relight it. */
    bool spindle = on.spindle && !grbl_in_laser_mode(&controller->identity);
    if (on.flood)
        wire_send_byte(controller, BYTE_FLOOD);
    if (on.mist)
        wire_send_byte(controller, BYTE_MIST);
    if (spindle)
        wire_send_byte(controller, BYTE_SPINDLE);
    *shut = (GrblOutputs){shut->spindle || spindle, shut->flood || on.flood, shut->mist || on.mist};
    phase_enter(controller, any(on) ? PHASE_HOLD_SHUT : PHASE_HELD);
    controller->deadline_s = controller->now_s + confirm_patience_s;
    if (any(on))
        wire_ask_report(controller, 0.01);
}

static void note_pause(Controller *controller)
{
    const double arrived_mm = 0.1;
    const GcodeStep *waiting = stream_waiting_step(controller);
    ProgramProgress *shown = &controller->status.program;
    shown->paused = waiting && waiting->pauses &&
                    axes_distance(waiting->move.to, controller->status.position_mm) < arrived_mm;
    if (shown->paused)
        gcode_pause_reason(waiting, shown->pause_reason, sizeof shown->pause_reason);
}

static void hold_brake_report(Controller *controller, const GrblReport *report)
{
    GrblState state = report->state;
    stream_track(controller, report);
    if (state == GRBL_HELD && !controller->outputs_pending) {
        note_pause(controller);
        shut_outputs(controller);
    } else if (state == GRBL_HELD || state == GRBL_BRAKING) {
        /* Part of the prepared motion has run by now; a poll too many beats a blot. */
        double left_s = stop_braking_s(controller, controller->status.speed_mm_s) - 0.03;
        if (controller->now_s < controller->entered_s + longest_hold_s) /* a slow Z takes longer */
            controller->deadline_s =
                fmax(controller->deadline_s, controller->now_s + confirm_patience_s);
        wire_ask_report(controller, state == GRBL_HELD ? 0 : fmin(0.2, left_s));
    } else if (state == GRBL_RUN || state == GRBL_IDLE) {
        wire_send_byte(controller, BYTE_HOLD);
        wire_ask_report(controller, 0.02);
    } else {
        stop_unexpected(controller, report);
    }
}

static void hold_watch_time(Controller *controller)
{
    if (controller->now_s > controller->deadline_s)
        FAULT(controller, "Check the cable and its shield, then resume the job.",
              "the controller did not confirm that %s, so it was stopped",
              controller->phase == PHASE_HOLD_SHUT ? "the ink and the tool are off" : "it is held");
}

static void held_report(Controller *controller, const GrblReport *report)
{
    bool on = any(tip_free_outputs(controller));
    if (report->state != GRBL_HELD)
        stop_unexpected(controller, report);
    else if (controller->phase == PHASE_HOLD_SHUT && on)
        wire_ask_report(controller, 0.1);
    else if (controller->phase == PHASE_HOLD_SHUT)
        phase_enter(controller, PHASE_HELD);
    else if (controller->phase == PHASE_HELD && on)
        FAULT(controller, "Check the cable and its shield, then resume the job.",
              "an output came on during the hold");
}

static void reopen_valves(Controller *controller)
{
    Stream *stream = &controller->stream;
    if (stream->shut.flood)
        wire_send_byte(controller, BYTE_FLOOD);
    if (stream->shut.mist)
        wire_send_byte(controller, BYTE_MIST);
    controller->outputs.flood |= stream->shut.flood;
    controller->outputs.mist |= stream->shut.mist;
    stream->shut.flood = stream->shut.mist = false;
    stream->restoring = true;
    /* grblHAL's start reopens them too, and is served first: a toggle beside it would shut them. */
    double gap_s = controller->identity.firmware == FIRMWARE_GRBLHAL ? 0.025 : 0;
    controller->deadline_s = controller->now_s + gap_s;
    wire_ask_report(controller, gap_s + 0.03);
}

/* The valve's byte goes just ahead of the start. Behind it, it could cross a queued M9 and open the
 * valve for the travel that follows. */
static void spin_up_step(Controller *controller)
{
    Stream *stream = &controller->stream;
    if (controller->now_s >= controller->deadline_s && (stream->shut.flood || stream->shut.mist))
        reopen_valves(controller);
    if (controller->now_s < controller->deadline_s)
        return;
    wire_send_byte(controller, BYTE_RESUME);
    stream->shut.spindle = false;
    stream->active_s = stream->resumed_s = controller->now_s;
    stream->resuming = true;
    stream->resumed_answers = stream->answered;
    memcpy(stream->resumed_at_mm, controller->status.position_mm, sizeof stream->resumed_at_mm);
    phase_enter(controller, PHASE_STREAM);
    wire_ask_report(controller, 0.03);
}

static bool resume(Controller *controller, Error *error)
{
    if (controller->phase != PHASE_HELD)
        return FAIL(error, "Resume works on a job that is held.", "the machine is %s",
                    controller_state_name(phase_state(controller)));
    /* The start byte also restores the spindle, but without waiting, which suits only ink. */
    bool spins_up = controller->stream.shut.spindle && !controller->tool.ink.spindle;
    if (spins_up) {
        wire_send_byte(controller, BYTE_SPINDLE);
        controller->outputs.spindle = true;
    }
    controller->status.program.paused = false;
    phase_enter(controller, PHASE_SPIN_UP);
    wire_ask_report(controller, 0.05);
    controller->deadline_s =
        controller->now_s + (spins_up ? controller->settings.machine.spin_up_s : 0);
    return true;
}

bool controller_resume(Controller *controller, Error *error)
{
    controller_lock(controller);
    return controller_unlock_after(controller, resume(controller, error));
}

const PhaseHandlers hold_brake_handlers = {hold_watch_time, hold_brake_report, stream_answer};
const PhaseHandlers hold_shut_handlers = {hold_watch_time, held_report, stream_answer};
const PhaseHandlers held_handlers = {NULL, held_report, stream_answer};
const PhaseHandlers spin_up_handlers = {spin_up_step, held_report, stream_answer};

bool controller_set_feed_percent(Controller *controller, int percent, Error *error)
{
    controller_lock(controller);
    bool ok =
        phase_has(controller, TRAIT_OVERRIDES) || connect_require_ready(controller, false, error);
    if (ok && (percent < 10 || percent > 200))
        ok = FAIL(error, "Choose from 10 to 200.", "the feed cannot be set to %d%%", percent);
    if (ok)
        controller->status.feed_percent = percent;
    return controller_unlock_after(controller, ok);
}

/* Like bytes that arrive together count once, so they are spaced by more than a dwell's tick. */
void override_step(Controller *controller)
{
    enum { BYTE_100 = 0x90, BYTE_UP_10, BYTE_DOWN_10, BYTE_UP_1, BYTE_DOWN_1 };
    int wanted = controller->status.feed_percent, change = wanted - controller->feed_sent_percent;
    if (change == 0 || !phase_has(controller, TRAIT_OVERRIDES) ||
        controller->now_s < controller->feed_sent_s + 0.06)
        return;
    int step = wanted == 100       ? change
               : abs(change) >= 10 ? 10 * (change > 0 ? 1 : -1)
               : change > 0        ? 1
                                   : -1;
    wire_send_byte(controller, wanted == 100 ? BYTE_100
                               : change > 0  ? (step == 10 ? BYTE_UP_10 : BYTE_UP_1)
                                             : (step == -10 ? BYTE_DOWN_10 : BYTE_DOWN_1));
    controller->feed_sent_percent += step;
    controller->feed_sent_s = controller->now_s;
}

/* What the controller reports is the truth, once our own bytes have had time to arrive. */
void override_follow(Controller *controller, const GrblReport *report)
{
    if (report->feed_percent && controller->status.feed_percent == controller->feed_sent_percent &&
        controller->wire.polled_s > controller->feed_sent_s + 0.06)
        controller->status.feed_percent = controller->feed_sent_percent = report->feed_percent;
}
