/* Reading the guide's state, and sending its commands. */
#include "tui/guide/guide_parts.h"

#include "base/text.h"

GuideStep guide_step(const Screen *screen)
{
    return guide_step_named(screen_snapshot(screen)->site.guide_step);
}

bool guide_is_open(const Screen *screen)
{
    return procedure_state(screen, GUIDE_PROCEDURE);
}

const json_t *guide_field(const Screen *screen, const char *field)
{
    return json_object_get(procedure_state(screen, GUIDE_PROCEDURE), field);
}

bool guide_says(const Screen *screen, const char *field)
{
    return json_is_true(guide_field(screen, field));
}

const json_t *guide_rows(const Screen *screen)
{
    const json_t *rows =
        guide_field(screen, guide_step(screen) == GUIDE_CONTROLLER ? "changes" : "choices");
    return json_array_size(rows) ? rows : NULL;
}

List *guide_list(const Screen *screen)
{
    GuideCursor *cursor = screen_state(screen, &guide_view);
    if (cursor->list_step != guide_step(screen))
        *cursor = (GuideCursor){.list_step = guide_step(screen)};
    return &cursor->list;
}

bool guide_tool_is_parked(const Screen *screen)
{
    const MachineView *machine = &screen_snapshot(screen)->machine;
    return guide_says(screen, "dyes") ? machine->in_tank : machine->over_tank;
}

StationCommand procedure_action(const char *action, const char *text)
{
    StationCommand command = {.kind = COMMAND_PROCEDURE};
    string_copy(command.name, sizeof command.name, action);
    string_copy(command.text, sizeof command.text, text);
    return command;
}

void guide_send(Screen *screen, const char *action, const char *text)
{
    StationCommand command = procedure_action(action, text);
    screen_send(screen, &command);
}

void procedure_switch(Screen *screen, const char *name, int number)
{
    if (screen_snapshot(screen)->procedure.name[0])
        screen_send_kind(screen, COMMAND_PROCEDURE_CLOSE);
    StationCommand command = {.kind = COMMAND_PROCEDURE_OPEN, .number = number};
    string_copy(command.name, sizeof command.name, name);
    screen_send(screen, &command);
}

void procedure_end(Screen *screen)
{
    if (!guide_is_open(screen) && guide_step(screen) != GUIDE_ENDED) {
        procedure_switch(screen, GUIDE_PROCEDURE, 0);
        return;
    }
    screen_send_kind(screen, COMMAND_PROCEDURE_CLOSE);
    screen_show(screen, NULL);
}
