/* See job_form.h. */
#include "tui/views/job_form.h"

#include "base/text.h"
#include "tui/dialog.h"
#include "tui/path.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { JOB_NAME, JOB_RECIPE, JOB_LOADS, JOB_PIECES, JOB_CODE, JOB_FILE };

static const char LOADS_HINT[] = "How many times the table is to be loaded for this job.";
static const char PIECES_HINT[] = "Parts of the library, as in: 500 pocket, 250 flap. The job then "
                                  "runs until it has them. Empty: count loads.";
static const char NO_LOADS[] = "A job needs at least one load.";

static const char *recipe_choice(const Snapshot *snapshot, const Input *input, size_t index,
                                 const char **about)
{
    (void)input;
    if (index >= snapshot->recipes.count)
        return NULL;
    *about = snapshot->recipes.items[index].summary;
    return snapshot->recipes.items[index].name;
}

static int count_of(const Input *input)
{
    return (int)strtol(input->value, NULL, 10);
}

static bool names_saved_sheet(const Snapshot *snapshot, const char *recipe, const char *typed)
{
    for (size_t i = 0; i < snapshot->recipes.count; i++)
        if (strcmp(snapshot->recipes.items[i].name, recipe) == 0)
            return snapshot->recipes.items[i].takes_sheet && !strpbrk(typed, "/.");
    return false;
}

static const char *submit_job(Screen *screen, Form *form)
{
    StationCommand command = {.kind = COMMAND_ADD_JOB,
                              .number = count_of(&form->inputs[JOB_LOADS])};
    string_copy(command.name, sizeof command.name, form->inputs[JOB_NAME].value);
    string_copy(command.recipe, sizeof command.recipe, form->inputs[JOB_RECIPE].value);
    string_copy(command.pieces, sizeof command.pieces, string_trim(form->inputs[JOB_PIECES].value));
    string_copy(command.code, sizeof command.code, form->inputs[JOB_CODE].value);
    if (command.number < 1 && !command.pieces[0])
        return NO_LOADS;
    char *file = form->inputs[JOB_FILE].value;
    if (names_saved_sheet(screen_snapshot(screen), command.recipe, file))
        string_copy(command.text, sizeof command.text, string_trim(file));
    else if (!path_from_typed(file, command.text, sizeof command.text))
        return "The file's full name is too long. Move the file to a shorter path.";
    screen_send(screen, &command);
    return NULL;
}

void job_form_add(Screen *screen)
{
    Form form = {
        .title = "Add a job",
        .submit_label = "Add",
        .submit = submit_job,
        .inputs = {
            [JOB_NAME] = {"Name", "Any name that you will know it by; it may be empty.", INPUT_TEXT,
                          .longest = STATION_NAME_SIZE - 1},
            [JOB_RECIPE] = {"Recipe", NULL, INPUT_CHOICE, .choice = recipe_choice},
            [JOB_LOADS] = {"Loads", LOADS_HINT, INPUT_COUNT, "1"},
            [JOB_PIECES] = {"Pieces", PIECES_HINT, INPUT_TEXT, .longest = STATION_TEXT_SIZE - 1},
            [JOB_CODE] = {"Code",
                          "The code on the job's ticket, if it has one. Scanning it here adds the "
                          "job, so do that last.",
                          INPUT_TEXT, .longest = STATION_NAME_SIZE - 1},
            [JOB_FILE] = {"File",
                          "A photo, a drawing, a G-code file, or the name of a saved sheet. Empty: "
                          "use the camera.",
                          INPUT_PATH},
        }};
    input_set(&form.inputs[JOB_RECIPE], screen_snapshot(screen)->site.default_recipe);
    dialog_form(screen, &form);
}

static const char *submit_loads(Screen *screen, Form *form)
{
    StationCommand command = {
        .kind = COMMAND_SET_LOADS, .id = form->id, .number = count_of(&form->inputs[0])};
    if (command.number < 1)
        return NO_LOADS;
    screen_send(screen, &command);
    return NULL;
}

static const char *submit_pieces(Screen *screen, Form *form)
{
    StationCommand command = {.kind = COMMAND_SET_LOADS, .id = form->id};
    string_copy(command.pieces, sizeof command.pieces, form->inputs[0].value);
    if (!command.pieces[0])
        return "Type all the pieces that the job needs, or press Esc.";
    screen_send(screen, &command);
    return NULL;
}

static void ask_pieces(Screen *screen, const JobView *job)
{
    Form form = {
        .title = "Pieces",
        .submit_label = "Save",
        .submit = submit_pieces,
        .id = job->id,
        .inputs = {{"Pieces",
                    "All that the job needs, with those that it has: 500 pocket, 250 flap.",
                    INPUT_TEXT, .longest = STATION_TEXT_SIZE - 1}}};
    snprintf(form.text, sizeof form.text, "\"%s\" so far: %s.", job->name, job->parts);
    dialog_form(screen, &form);
}

void job_form_loads(Screen *screen, const JobView *job)
{
    if (job->pieces_wanted > 0) {
        ask_pieces(screen, job);
        return;
    }
    Form form = {.title = "Loads",
                 .submit_label = "Save",
                 .submit = submit_loads,
                 .id = job->id,
                 .inputs = {{"Loads", LOADS_HINT, INPUT_COUNT}}};
    snprintf(form.text, sizeof form.text, "\"%s\" has done %d so far.", job->name, job->loads_done);
    snprintf(form.inputs[0].value, sizeof form.inputs[0].value, "%d", job->loads_wanted);
    dialog_form(screen, &form);
}
