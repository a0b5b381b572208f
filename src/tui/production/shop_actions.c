/* See shop_actions.h. */
#include "tui/production/shop_actions.h"

#include <stdio.h>

#include "base/text.h"
#include "tui/dialog.h"

void shop_choose_job(Screen *screen, const char *code)
{
    StationCommand command = {.kind = COMMAND_CHOOSE_JOB};
    string_copy(command.code, sizeof command.code, code);
    screen_send(screen, &command);
}

/* The field stays open and empty after a wrong code, or the next scan would be added to it. */
static const char *submit_code(Screen *screen, Form *form)
{
    if (!form->inputs[0].value[0])
        return "Scan or type the code first, or press Esc.";
    shop_choose_job(screen, form->inputs[0].value);
    input_set(&form->inputs[0], "");
    return NULL;
}

static void ask_code(Screen *screen, int key)
{
    (void)key;
    dialog_form(screen,
                &(Form){.title = "Choose a job",
                        .submit_label = "Choose",
                        .submit = submit_code,
                        .inputs = {{"Code",
                                    "Scan or type the job's code, or its name. It becomes the next "
                                    "job. Nothing starts.",
                                    INPUT_TEXT, .longest = STATION_NAME_SIZE - 1}}});
}

static const char *submit_name(Screen *screen, Form *form)
{
    StationCommand command = {.kind = COMMAND_SET_OPERATOR};
    string_copy(command.name, sizeof command.name, form->inputs[0].value);
    screen_send(screen, &command);
    return NULL;
}

static void ask_name(Screen *screen, int key)
{
    (void)key;
    Form form = {.title = "Who is working?",
                 .submit_label = "Save",
                 .submit = submit_name,
                 .inputs = {{"Name",
                             "The history keeps it with each run of this shift. To end the shift, "
                             "clear it.",
                             INPUT_TEXT, .longest = STATION_NAME_SIZE - 1}}};
    input_set(&form.inputs[0], screen_snapshot(screen)->site.operator_name);
    dialog_form(screen, &form);
}

Sentences shop_reminder(const SiteView *site)
{
    Sentences words = {""};
    if (site->ink.due && site->felt.due)
        snprintf(words.text, sizeof words.text,
                 "Refill the ink and change the felt. Then press 9, i and f.");
    else if (site->ink.due)
        snprintf(words.text, sizeof words.text,
                 "Refill the ink: it has dyed %.0f m. Then press 9 and i.", site->ink.dyed_m);
    else if (site->felt.due)
        snprintf(words.text, sizeof words.text,
                 "Change the felt: it has dyed %.0f m. Then press 9 and f.", site->felt.dyed_m);
    return words;
}

const Action shop_actions[] = {{{'/'},
                                "/",
                                "Code",
                                "Choose the next job by its code or name",
                                ask_code,
                                NULL,
                                ACTION_NEEDS_CONTROL | ACTION_HELP_ONLY},
                               {{'m'},
                                "m",
                                "My name",
                                "Give your name at the start of a shift",
                                ask_name,
                                NULL,
                                ACTION_NEEDS_CONTROL | ACTION_HELP_ONLY},
                               {.key_name = NULL}};
