/* Lines that are sent one at a time, each after the last one's answer: identification, homing,
 * unlocking, and the console's commands, some of which write the controller's EEPROM. */
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "device/controller_core.h"
#include "format/gcode_clean.h"
#include "format/gcode_write.h"

static const char questions[] = "$I\n$$\n$#\n$N\n";
static const double answer_patience_s = 5;

void script_start(Controller *controller, ScriptKind kind, const char *lines)
{
    Script *script = &controller->script;
    script->kind = kind;
    script->next = 0;
    script->learning = false;
    text_clear(&script->lines);
    text_add(&script->lines, lines);
    script->own_size = script->lines.size;
    if (kind == SCRIPT_IDENTIFY || kind == SCRIPT_CONSOLE)
        text_add(&script->lines, questions);
    phase_enter(controller, PHASE_SCRIPT);
    controller->deadline_s = controller->now_s + answer_patience_s;
    wire_ask_report(controller, kind == SCRIPT_IDENTIFY ? 0.25 : 0);
}

static void finish(Controller *controller)
{
    ScriptKind kind = controller->script.kind;
    if (controller->script.learning)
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

/* An unknown question is no fault: FluidNC, for one, has no $N. */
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

static bool start_homing(Controller *controller, Error *error)
{
    if (!connect_require_ready(controller, true, error) || !program_may_move(controller, error))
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

static bool start_unlocking(Controller *controller, Error *error)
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
    return controller_unlock_after(controller, start_homing(controller, error));
}

bool controller_unlock(Controller *controller, Error *error)
{
    controller_lock(controller);
    return controller_unlock_after(controller, start_unlocking(controller, error));
}

static bool start_console_script(Controller *controller, const char *line, Error *error)
{
    char lines[GCODE_MAX_LINE + 2];
    if (!connect_require_ready(controller, true, error))
        return false;
    snprintf(lines, sizeof lines, "%s\n", line);
    script_start(controller, SCRIPT_CONSOLE, lines);
    return true;
}

/* Whether it only asks, or only stores a setting. Any other $ command might move the machine. */
static bool is_harmless(const char *command)
{
    static const char *const known[] = {"",    "$",   "#",     "G",     "I",     "I+",   "N",
                                        "N0=", "N1=", "RST=$", "RST=#", "RST=*", "HELP", "EA",
                                        "EE",  "ES",  "S",     "SS",    "CD"};
    for (size_t i = 0; i < COUNT_OF(known); i++)
        if (strcasecmp(command, known[i]) == 0)
            return true;
    return (command[0] >= '0' && command[0] <= '9') || command[0] == '/';
}

/* Steps per mm, directions and homing: after a change to any, the old position means nothing. */
static bool moves_the_origin(const char *command)
{
    long number = strchr(command, '=') ? strtol(command, NULL, 10) : 0;
    return number == 3 || number == 22 || number == 23 || (number >= 100 && number < 110) ||
           (number >= 130 && number < 140);
}

static bool system_line(Controller *controller, const char *line, Error *error)
{
    if (strcasecmp(line, "$H") == 0)
        return start_homing(controller, error);
    if (strcasecmp(line, "$X") == 0)
        return start_unlocking(controller, error);
    bool plain = strlen(line) <= GCODE_MAX_LINE;
    for (const char *letter = line; *letter; letter++)
        plain &= *letter >= ' ' && *letter < '~' && *letter != '!' && *letter != '?';
    if (!plain || !is_harmless(line + 1))
        return FAIL(error, "Use the Jog panel to move. The console reads and stores settings.",
                    "the console does not send this $ command");
    if (!start_console_script(controller, line, error))
        return false;
    controller->status.homed &= !moves_the_origin(line + 1);
    controller->lost_settings &= !strchr(line, '=');
    return true;
}

/* G10, G28.1 and G30.1, with nothing else that could act. */
static bool stores_an_offset(const char *line)
{
    GcodeWords words;
    if (gcode_split(line, (GcodeDialect){0}, &words) != GCODE_OK)
        return false;
    int command = words.commands[GROUP_ONE_SHOT];
    for (GcodeGroup group = GROUP_MOTION; group < GROUP_COUNT; group++)
        if (words.commands[group] != GCODE_ABSENT)
            return false;
    return command == 100 || ((command == 281 || command == 301) && !strpbrk(line, "XYZ"));
}

static bool console_line(Controller *controller, char *line, Error *error)
{
    char clean[GCODE_MAX_LINE + 1];
    if (line[0] == '$')
        return system_line(controller, line, error);
    if (strcmp(line, "?") == 0) {
        const double *at = controller->status.position_mm;
        controller_note(controller, TRANSCRIPT_RECEIVED, "%s at X%.3f Y%.3f Z%.3f",
                        controller_state_name(phase_state(controller)), at[0], at[1], at[2]);
        return true;
    }
    if (!gcode_clean(line, strlen(line), clean, error))
        return false;
    return stores_an_offset(clean) ? start_console_script(controller, clean, error)
                                   : program_start_manual(controller, clean, error);
}

bool controller_console(Controller *controller, const char *line, Error *error)
{
    char *copy = string_duplicate(line);
    controller_lock(controller);
    bool ok = console_line(controller, string_trim(copy), error);
    free(copy);
    return controller_unlock_after(controller, ok);
}
