#include "tui/sheet/sheet_actions.h"

#include "base/text.h"
#include "tui/screen_private.h"

enum { REST_NAME_BYTES = 30 };

const char *sheet_accept_blocked(const Screen *screen)
{
    return screen->snapshot->work.search.running ? NULL : "";
}

void sheet_accept(Screen *screen, int key)
{
    (void)key;
    screen_send_kind(screen, COMMAND_ACCEPT_LAYOUT);
}

const char *sheet_open_blocked(const Screen *screen)
{
    return screen->snapshot->work.sheet_id && screen->shown != &sheet_view ? NULL : "";
}

void sheet_open(Screen *screen, int key)
{
    (void)key;
    screen_show(screen, &sheet_view);
}

const char *sheet_ask_rest_blocked(const Screen *screen)
{
    return screen->snapshot->work.can_save_rest ? NULL : "";
}

static const char *submit_rest(Screen *screen, Form *form)
{
    StationCommand command = {.kind = COMMAND_SAVE_REST};
    string_copy(command.name, sizeof command.name, string_trim(form->inputs[0].value));
    if (!command.name[0])
        return "Type a name, or press Esc.";
    screen_send(screen, &command);
    return NULL;
}

void sheet_ask_rest(Screen *screen, int key)
{
    (void)key;
    Form form = {.title = "Save the rest",
                 .text =
                     "This saves what is left of the sheet as a drawing, with its scars and its "
                     "grain, for another day.",
                 .submit_label = "Save",
                 .submit = submit_rest,
                 .inputs = {{"Name", "Write the same name on the back of the sheet.", INPUT_TEXT,
                             .longest = REST_NAME_BYTES}}};
    dialog_form(screen, &form);
}
