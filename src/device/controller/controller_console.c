/* The technician's console. It reads and stores settings freely, but G-code is checked like any
 * program, and nothing gets through that could move the machine unchecked. */
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "device/controller/controller_core.h"
#include "format/gcode/gcode_clean.h"

/* Settings that change no length, direction or switch. After any other, also any of FluidNC's named
 * ones, the old position may mean nothing. */
static bool keeps_the_position(const char *line)
{
    static const int harmless[][2] = {{0, 1}, {10, 14}, {20, 21}, {24, 26}, {30, 36}, {110, 129}};
    if (line[0] != '$' || !strchr(line, '=') || line[1] == 'N' || line[1] == 'n')
        return true;
    char *end;
    long number = strtol(line + 1, &end, 10);
    for (size_t i = 0; i < COUNT_OF(harmless) && end > line + 1; i++)
        if (number >= harmless[i][0] && number <= harmless[i][1])
            return true;
    return false;
}

bool console_store(Controller *controller, ScriptKind kind, const char *line, Error *error)
{
    char lines[GCODE_MAX_LINE + 2];
    if (!connect_require_console(controller, error))
        return false;
    snprintf(lines, sizeof lines, "%s\n", line);
    script_start(controller, kind, lines);
    controller->status.homed &= keeps_the_position(line);
    controller->lost_settings &= !strchr(line, '=');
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
    if (strcasestr(command, "macros/") && strchr(command, '='))
        return false; /* FluidNC's start-up lines */
    return (command[0] >= '0' && command[0] <= '9') || command[0] == '/';
}

static bool system_line(Controller *controller, const char *line, Error *error)
{
    if (strcasecmp(line, "$H") == 0)
        return script_home(controller, error);
    if (strcasecmp(line, "$X") == 0)
        return script_unlock(controller, error);
    bool plain = strlen(line) <= GCODE_MAX_LINE;
    for (const char *letter = line; *letter; letter++)
        plain &= *letter >= ' ' && *letter < '~' && *letter != '!' && *letter != '?';
    if (!plain || !is_harmless(line + 1))
        return FAIL(error, "Use the Jog panel to move. The console reads and stores settings.",
                    "the console does not send this $ command");
    return console_store(controller, SCRIPT_CONSOLE, line, error);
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
    if (strcmp(clean, "G92.1") == 0 || strcmp(clean, "G49") == 0)
        return connect_require_ready(controller, false, error) &&
               console_store(controller, SCRIPT_CONSOLE, clean, error);
    if (stores_an_offset(clean))
        return frame_require_plain(controller, error) &&
               console_store(controller, SCRIPT_CONSOLE, clean, error);
    return program_start_manual(controller, clean, error);
}

bool controller_console(Controller *controller, const char *line, Error *error)
{
    char *copy = string_duplicate(line);
    controller_lock(controller);
    bool ok = console_line(controller, string_trim(copy), error);
    free(copy);
    return controller_unlock_after(controller, ok);
}
