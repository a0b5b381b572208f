/* The controller's console. Typing starts only on a key, so that x stops the machine for someone
 * who is merely reading. */
#include "base/text.h"
#include "tui/dialog.h"
#include "tui/keys/guards.h"
#include "tui/pager.h"
#include "tui/words.h"

extern const View console_view;

static void draw(Screen *screen, Rect area)
{
    const Snapshot *snapshot = screen_snapshot(screen);
    Sentences warning = words_fault(&snapshot->machine.warning);
    Rect foot = rect_take_bottom(&area, 1 + draw_paragraph_rows(warning.text, area.width));
    pager_draw(screen_state(screen, &console_view), &snapshot->console, area);
    draw_paragraph(&foot, STYLE_WARNING, "%s", warning.text);
    draw_row(&foot, STYLE_LABEL, "%s", snapshot->machine.controller);
}

static void scroll_lines(Screen *screen, int key)
{
    pager_scroll(screen_state(screen, &console_view), &screen_snapshot(screen)->console, key);
}

static const char *submit_line(Screen *screen, Form *form)
{
    StationCommand command = {.kind = COMMAND_CONSOLE};
    string_copy(command.text, sizeof command.text, string_trim(form->inputs[0].value));
    if (command.text[0])
        screen_send(screen, &command);
    input_set(&form->inputs[0], "");
    return NULL;
}

static void start_typing(Screen *screen, int key)
{
    Form form = {.title = "To the controller",
                 .submit_label = "Send",
                 .docked = true,
                 .submit = submit_line,
                 .inputs = {{"Line", NULL, INPUT_TEXT, .edited = true}}};
    input_set(&form.inputs[0], key == '$' ? "$" : "");
    *(Pager *)screen_state(screen, &console_view) = (Pager){0};
    dialog_form(screen, &form);
}

static const Action actions[] = {{{PRESS_ENTER, '$'},
                                  "Enter",
                                  "Type a line",
                                  "Type lines for the controller, such as $$",
                                  start_typing,
                                  guard_not_working,
                                  ACTION_NEEDS_CONTROL},
                                 {LIST_KEYS, "Up Down", "Scroll", LIST_HELP, scroll_lines, NULL, 0},
                                 {.key_name = NULL}};

const View console_view = {.title = "Console",
                           .key = '3',
                           .about = "The lines sent to the controller, and its answers",
                           .state_size = sizeof(Pager),
                           .actions = actions,
                           .draw = draw};
