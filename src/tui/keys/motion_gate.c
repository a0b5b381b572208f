/* The one way out for commands. One that may bring motion, ink or the beam leaves only as the
 * answer to a question: if its view has not asked, it is asked here. */
#include "tui/screen_private.h"

#include "base/memory.h"
#include "tui/keys/guards.h"

#include <string.h>
#include <strings.h>

/* Other settings can switch an output or free a motor, by inverting a pin. These are the switches,
 * reports, limits and homing, and each axis's scale, speed and travel. */
static bool sets_harmless_number(const char *line)
{
    static const long ranges[][2] = {{5, 6}, {10, 13}, {20, 27}, {100, 139}};
    size_t digits = line[0] == '$' ? strspn(line + 1, "0123456789") : 0;
    double value = 0;
    if (digits == 0 || line[1 + digits] != '=' || !string_to_number(line + digits + 2, &value))
        return false;
    long number = strtol(line + 1, NULL, 10);
    for (size_t i = 0; i < COUNT_OF(ranges); i++)
        if (number >= ranges[i][0] && number <= ranges[i][1])
            return true;
    return false;
}

static bool only_asks_controller(const char *line)
{
    static const char *const queries[] = {"?", "$", "$$", "$#", "$G", "$I", "$N"};
    for (size_t i = 0; i < COUNT_OF(queries); i++)
        if (strcasecmp(line, queries[i]) == 0)
            return true;
    return false;
}

static bool is_still_step(const Screen *screen, const char *step)
{
    const View *view = view_of_procedure(screen->snapshot->procedure.name);
    const char *words = view && view->still_steps ? view->still_steps : "";
    while (*(words += strspn(words, " "))) {
        size_t length = strcspn(words, " ");
        if (length == strlen(step) && strncmp(words, step, length) == 0)
            return true;
        words += length;
    }
    return false;
}

bool command_needs_question(const Screen *screen, const StationCommand *command)
{
    switch (command->kind) {
    case COMMAND_SPIN:
    case COMMAND_PURGE:
        return command->number != 0;
    case COMMAND_CONSOLE:
        return !only_asks_controller(command->text) && !sets_harmless_number(command->text);
    case COMMAND_PROCEDURE:
        return !is_still_step(screen, command->name);
    default:
        return command_is(command->kind, COMMAND_MOVES);
    }
}

static void ask_about(Screen *screen, const StationCommand *command)
{
    Question question = {"Move", "Go", *command, NULL, guard_not_working};
    if (command->kind == COMMAND_TIP) {
        question.title = "Tip";
        question.yes = command->number ? "Lower" : "Raise";
        dialog_ask(screen, &question, "%s the tip where it stands?", question.yes);
    } else if (command->kind == COMMAND_CONSOLE) {
        question.title = "Console";
        question.yes = "Send";
        dialog_ask(screen, &question,
                   "Send this line? It may move the machine or switch an output on.\n%s",
                   command->text);
    } else {
        dialog_ask(screen, &question, "Go on with \"%s\"? The machine may move.",
                   command->name[0] ? command->name : command_name(command->kind));
    }
}

void screen_send_unasked(Screen *screen, const StationCommand *command)
{
    screen->caught_up = false;
    screen->sent_s = screen->now_s;
    screen->sink(screen->sink_context, command);
}

void screen_send(Screen *screen, const StationCommand *command)
{
    if (screen->confirmed || !command_needs_question(screen, command))
        screen_send_unasked(screen, command);
    else
        ask_about(screen, command);
}

void screen_send_kind(Screen *screen, CommandKind kind)
{
    screen_send(screen, &(StationCommand){.kind = kind});
}
