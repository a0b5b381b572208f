/* Lines that are sent one at a time, each after the last one's answer: identification, homing,
 * unlocking, and the console's commands, some of which write the controller's EEPROM. */
#include <stdio.h>
#include <string.h>

#include "device/controller/controller_core.h"
#include "format/gcode/gcode_write.h"

static const double answer_patience_s = 5;
/* A pull-off is a few mm. Any further out, the origin or the limits are wrong. */
static const double longest_way_in_mm = 10, way_in_mm_s = 10;

void script_start(Controller *controller, ScriptKind kind, const char *lines)
{
    Script *script = &controller->script;
    script->kind = kind;
    script->next = 0;
    script->learning = script->asked_more = false;
    text_clear(&script->lines);
    text_add(&script->lines, lines);
    script->own_size = script->lines.size;
    if (kind != SCRIPT_HOME && kind != SCRIPT_UNLOCK)
        text_add(&script->lines, grbl_questions);
    phase_enter(controller, PHASE_SCRIPT);
    controller->deadline_s = controller->now_s + answer_patience_s;
    wire_ask_report(controller, kind == SCRIPT_IDENTIFY ? 0.25 : 0);
}

static void finish(Controller *controller)
{
    Script *script = &controller->script;
    ScriptKind kind = script->kind;
    if (script->learning && !script->asked_more) {
        script->asked_more = true;
        text_add(&script->lines, grbl_further_questions(&controller->learnt));
        if (script->next < script->lines.size)
            return;
    }
    if (script->learning)
        connect_adopt_identity(controller);
    /* Where there is no homing, whoever unlocks vouches for the position. */
    if (kind == SCRIPT_HOME || (kind == SCRIPT_UNLOCK && !grbl_can_home(&controller->identity)))
        controller->status.homed = true;
    connect_settle(controller);
}

static void send_next(Controller *controller)
{
    Script *script = &controller->script;
    char line[GCODE_MAX_LINE + 1] = "";
    const char *rest = script->lines.data + script->next;
    size_t size = strcspn(rest, "\n");
    memcpy(line, rest, size);
    if (!wire_send_line(controller, line))
        return;
    if (script->next == script->own_size) {
        script->learning = true;
        controller->learnt.startup_acts = false;
    }
    if (!script->learning)
        controller_note(controller, TRANSCRIPT_SENT, "%s", line);
    script->next += size + 1;
    controller->deadline_s =
        controller->now_s +
        (script->kind == SCRIPT_HOME ? controller->settings.machine.homing_s : answer_patience_s);
    if (script->kind == SCRIPT_HOME)
        tip_follow_line(controller, line, SPINDLE_OFF);
}

static void script_step(Controller *controller)
{
    const Script *script = &controller->script;
    if (controller->now_s > controller->deadline_s && script->kind == SCRIPT_HOME)
        FAULT(controller, "Check the switches and the motors, or raise machine.homing_s.",
              "homing has not finished after %g s", controller->settings.machine.homing_s);
    else if (controller->now_s > controller->deadline_s)
        FAULT(controller, "Check its cable and power.", "the controller left a command unanswered");
    else if (controller->wire.lines == 0 && script->next < script->lines.size)
        send_next(controller);
    else if (controller->wire.lines == 0)
        finish(controller);
}

/* An unknown question is no fault: FluidNC is asked for sections that its file may lack. */
static void script_answer(Controller *controller, int error)
{
    const Script *script = &controller->script;
    if (script->learning)
        return;
    if (!error)
        controller_note(controller, TRANSCRIPT_RECEIVED, "ok");
    else if (script->kind == SCRIPT_CONSOLE)
        controller_note(controller, TRANSCRIPT_RECEIVED, "error:%d: %s. %s", error,
                        gcode_status_cause(error), gcode_status_remedy(error));
    else
        FAULT(controller, gcode_status_remedy(error), "%s (error:%d)", gcode_status_cause(error),
              error);
}

static void script_report(Controller *controller, const GrblReport *report)
{
    if (controller->script.kind == SCRIPT_IDENTIFY && report->state != GRBL_IDLE &&
        report->state != GRBL_ALARM)
        connect_not_at_rest(controller, report);
}

const PhaseHandlers script_handlers = {script_step, script_report, script_answer};

/* Homing raises a Z axis by itself. Any other lift has to be told, or the tip would be dragged out
 * of its tank sideways. */
static bool write_homing(const Controller *controller, Text *lines, Error *error)
{
    Text lift = {0};
    bool ok = controller->tool.lifts_with_z ||
              gcode_write_action(TOOL_TIP_UP, &controller->settings, &lift, error);
    if (lift.size && !strchr(lift.data, 'Z')) {
        text_add(lines, "$X\n");
        for (const char *letter = lift.data; *letter; letter++)
            if (*letter != ' ')
                text_add_char(lines, *letter);
    }
    text_add(lines, "$H\n");
    text_free(&lift);
    return ok;
}

bool script_home(Controller *controller, Error *error)
{
    if (!connect_require_ready(controller, true, error) || !program_may_home(controller, error))
        return false;
    if (!grbl_can_home(&controller->identity))
        return FAIL(error, "Fit homing switches and set $22=1, or unlock the machine instead.",
                    "%s", gcode_status_cause(GCODE_HOMING_DISABLED));
    Text lines = {0};
    bool ok = write_homing(controller, &lines, error);
    if (ok) {
        controller->status.homed = controller->status.has_fault = false;
        script_start(controller, SCRIPT_HOME, lines.data);
    }
    text_free(&lines);
    return ok;
}

void script_end_homing(Controller *controller)
{
    TravelLimits limits = travel_limits(&controller->settings);
    const double *at = controller->status.position_mm;
    Vec2 from = vec2(at[AXIS_X], at[AXIS_Y]);
    Vec2 to = vec2(clamp(from.x, limits.min_mm[AXIS_X], limits.max_mm[AXIS_X]),
                   clamp(from.y, limits.min_mm[AXIS_Y], limits.max_mm[AXIS_Y]));
    double way_mm = vec2_distance(from, to);
    if (way_mm == 0 || way_mm > longest_way_in_mm || frame_origin_missing(controller))
        return;
    /* A little further, so that the nearest motor step is inside too. */
    const double beyond_mm = 0.1;
    char line[GCODE_MAX_LINE + 1];
    snprintf(line, sizeof line, "G1X%.3fY%.3fF%g",
             to.x + (to.x != from.x) * copysign(beyond_mm, to.x - from.x),
             to.y + (to.y != from.y) * copysign(beyond_mm, to.y - from.y), 60 * way_in_mm_s);
    controller->stream.ends_homing = program_start_manual(controller, line, NULL);
}

bool script_unlock(Controller *controller, Error *error)
{
    if (!connect_require_ready(controller, true, error))
        return false;
    controller->status.has_fault = false;
    script_start(controller, SCRIPT_UNLOCK, "$X\n");
    return true;
}

bool controller_home(Controller *controller, Error *error)
{
    controller_lock(controller);
    return controller_unlock_after(controller, script_home(controller, error));
}

bool controller_unlock(Controller *controller, Error *error)
{
    controller_lock(controller);
    return controller_unlock_after(controller, script_unlock(controller, error));
}
