/* Cancelling a jog for good. GRBL's cancel spares lines that are still in its receive buffer, and
 * they would start it again, so the cancel waits for the last line's answer. And a cancel that
 * lands just as the jog ends leaves GRBL reporting Idle but taking no lines, so an empty line then
 * tests it. Whatever does not go to plan ends in a stop, which keeps the position. */
#include "device/controller/controller_core.h"

static const double answer_patience_s = 0.1;

static void enter_stage(Controller *controller, JogCancelStage stage, double patience_s)
{
    controller->jog.cancel = stage;
    controller->deadline_s = controller->now_s + patience_s;
}

static void cancel_step(Controller *controller)
{
    JogCancelStage stage = controller->jog.cancel;
    bool answered = controller->wire.lines == 0;
    if (stage == CANCEL_DUE && answered) {
        double braking_s = stop_braking_s(controller, fabs(controller->jog.velocity_mm_s));
        wire_send_byte(controller, BYTE_JOG_CANCEL);
        wire_ask_report(controller, braking_s + 0.03);
        enter_stage(controller, CANCEL_SENT, 2 * braking_s + 1);
    } else if (stage == CANCEL_STILL && wire_send_line(controller, "")) {
        enter_stage(controller, CANCEL_TESTED, 2 * answer_patience_s);
    } else if (stage == CANCEL_TESTED && answered) {
        phase_enter(controller, PHASE_READY);
    } else if (controller->now_s > controller->deadline_s) {
        stop_begin(controller);
    }
}

static void cancel_report(Controller *controller, const GrblReport *report)
{
    bool sent = controller->jog.cancel == CANCEL_SENT;
    if (report->state != GRBL_IDLE && report->state != GRBL_JOG)
        stop_unexpected(controller, report);
    else if (sent && report->state == GRBL_JOG)
        wire_ask_report(controller, 0.05);
    else if (sent)
        enter_stage(controller, CANCEL_STILL, answer_patience_s);
}

const PhaseHandlers jog_cancel_handlers = {cancel_step, cancel_report, jog_answer};

void jog_begin_cancel(Controller *controller)
{
    phase_enter(controller, PHASE_JOG_CANCEL);
    enter_stage(controller, CANCEL_DUE, answer_patience_s);
    cancel_step(controller);
}

void controller_jog_cancel(Controller *controller)
{
    controller_lock(controller);
    controller->jog.waits_for_lift = false;
    if (controller->phase == PHASE_JOG)
        jog_begin_cancel(controller);
    controller_unlock_after(controller, true);
}
