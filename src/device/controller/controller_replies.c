/* Each line that the controller sends. What means the same in every phase is dealt with here, and
 * the rest is handed to the phase. */
#include <string.h>

#include "device/controller/controller_core.h"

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

/* True if the origin has moved under our feet, as a pendant or a second sender can move it. */
static bool take_offset(Controller *controller, const GrblReport *report)
{
    if (!report->has_offset)
        return false;
    bool relied_on = phase_has(controller, TRAIT_AT_WORK) ||
                     (phase_has(controller, TRAIT_RESTS) && controller->offset_reported);
    bool moved = grbl_offsets_differ(&controller->identity, report->offset, controller->offset);
    memcpy(controller->offset, report->offset, sizeof controller->offset);
    controller->offset_reported = true;
    return relied_on && moved;
}

static void take_report(Controller *controller, const GrblReport *report)
{
    Wire *wire = &controller->wire;
    bool fresh = wire->asked && !wire->answer_stale;
    wire->asked = wire->answer_stale = false;
    controller->news = true;
    bool origin_moved = take_offset(controller, report);
    controller->stream.shifted |= origin_moved;
    if (report->has_outputs)
        controller->outputs = report->outputs;
    /* Only one report shows a reopened valve, and it may answer an older poll than the last. */
    Stream *stream = &controller->stream;
    if (report->has_outputs && report->outputs.flood == stream->outputs.flood &&
        report->outputs.mist == stream->outputs.mist)
        stream->restoring = false;
    controller->outputs_pending =
        report->has_offset && !report->has_outputs && !controller->outputs_pending;
    override_follow(controller, report);
    memcpy(controller->status.switches, report->switches, sizeof report->switches);
    /* While it is being questioned, its units and offsets may be changing. */
    if (controller->phase == PHASE_SCRIPT
            ? phase_in_script(controller, SCRIPT_HOME)
            : controller->connected || controller->phase == PHASE_SETTLE)
        take_position(controller, report);
    if (report->state == GRBL_ALARM)
        controller->status.homed = false;
    if (report->state == GRBL_ALARM && phase_has(controller, TRAIT_AT_WORK))
        FAULT(controller, grbl_unknown_alarm.remedy, "%s", grbl_unknown_alarm.cause);
    else if (origin_moved)
        FAULT(controller,
              "Close any other sender or pendant, and check the origin before the next job.",
              "something else changed the controller's work offset");
    else if (fresh && phase_handlers(controller)->report)
        phase_handlers(controller)->report(controller, report);
}

static void take_alarm(Controller *controller, int number)
{
    const GrblAlarm *alarm = grbl_alarm(controller->identity.firmware, number);
    controller->status.homed = false;
    if (!alarm->only_wants_homing || phase_has(controller, TRAIT_AT_WORK))
        fault_note(controller, alarm->remedy, "%s (ALARM:%d)", alarm->cause, number);
    /* An alarm that is only restated after a reset needs no further one. */
    bool restated = phase_in_script(controller, SCRIPT_IDENTIFY) ||
                    controller->phase == PHASE_SETTLE || controller->phase == PHASE_ALARM ||
                    controller->phase == PHASE_EMERGENCY;
    if (controller->phase != PHASE_RESET && (!restated || alarm->needs_reset))
        stop_reset_now(controller);
}

static void take_noise(Controller *controller, const char *line)
{
    if (phase_in_console(controller) && !controller->script.learning)
        controller_note(controller, TRANSCRIPT_RECEIVED, "%s", line);
    else if (phase_has(controller, TRAIT_AT_WORK) || controller->phase == PHASE_SCRIPT)
        FAULT(controller, "Check the cable, its shield and its distance from the motor leads.",
              "the controller's replies are garbled (\"%.30s\")", line);
    else if (controller->phase == PHASE_BRAKE)
        controller->stream.broken = true;
}

static void take_answer(Controller *controller, const char *line, int error)
{
    if (controller->wire.lines == 0) {
        /* A blank EEPROM is announced once, ahead of the first greeting. */
        controller->lost_settings |= error == GCODE_EEPROM_BLANK;
        take_noise(controller, line);
        return;
    }
    wire_line_answered(controller);
    if (phase_handlers(controller)->answer)
        phase_handlers(controller)->answer(controller, error);
}

/* FluidNC's greeting can be set to anything, but like the others' it follows an empty line. */
static void take_empty_line(Controller *controller)
{
    if (controller->phase == PHASE_RESET)
        reset_take_empty_line(controller);
    else if (controller->identity.own_greeting && !phase_in_console(controller))
        connect_greeted(controller, "");
}

void replies_take_line(Controller *controller, const char *line, size_t size)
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
    else if (reply.kind == REPLY_EMPTY)
        take_empty_line(controller);
    else if (reply.kind == REPLY_GARBAGE)
        take_noise(controller, line);
    else if (controller->phase == PHASE_SCRIPT && controller->script.learning)
        grbl_identity_learn(&controller->learnt, line);
    else if (controller->connected)
        controller_note(controller, TRANSCRIPT_RECEIVED, "%s", line);
}
