#include "tui/library/teach_form.h"

#include <strings.h>

#include "job/library/library_edit.h"
#include "tui/dialog.h"
#include "tui/library/rejects_run.h"
#include "tui/preview/leave_out_draw.h"
#include "tui/words.h"

const PartRow *library_row_named(const LibraryList *library, const char *name)
{
    for (size_t i = 0; i < library->row_count; i++)
        if (strcasecmp(library->rows[i].name, name) == 0)
            return &library->rows[i];
    return NULL;
}

const char *part_name_complaint(const char *name)
{
    static Sentences complaint;
    Error error = {0};
    FaultText fault = {0};
    if (library_check_name(name, &error))
        return NULL;
    string_copy(fault.cause, sizeof fault.cause, error.cause);
    string_copy(fault.remedy, sizeof fault.remedy, error.remedy);
    complaint = words_fault(&fault);
    return complaint.text;
}

static const char *submit(Screen *screen, Form *form)
{
    const Choice *choice = screen_state(screen, &leave_out_view);
    const char *name = string_trim(form->inputs[0].value);
    if (part_name_complaint(name))
        return part_name_complaint(name);
    const PartRow *old = library_row_named(&screen_snapshot(screen)->library, name);
    StationCommand command = {
        .kind = COMMAND_TEACH_PART, .id = form->id, .patch = choice->patch, .number = old != NULL};
    string_copy(command.name, sizeof command.name, name);
    if (old)
        dialog_ask(screen, &(Question){.title = "Replace", .yes = "Replace", .command = command},
                   "The library already has \"%s\". Replace it with this patch? The old drawing "
                   "is kept in the folder " LIBRARY_RETIRED_FOLDER ".",
                   old->name);
    else
        screen_send(screen, &command);
    return NULL;
}

static void explain(const Scene *scene, const SceneLabel *label, Text *text)
{
    double bare_mm =
        leave_out_bare_mm(scene, &(Choice){.patch = label->patch, .ring = WHOLE_PATCH});
    text_printf(text, "Patch %d must be a good piece that lies face up. ", label->patch + 1);
    if (bare_mm > 0 && !label->left_out)
        text_printf(text, "%.0f mm of its edge will stay bare in every load.", bare_mm);
    else if (label->left_out)
        text_add(text, "Only the edges that were marked one by one will stay bare.");
    else
        text_add(text, "No edge is marked, so all its edges will be dyed.");
    if (label->verdict == SCENE_BAD_PART) {
        text_add(text, "\n\n");
        label_describe(label, text);
        text_add(text, ". Teach it only if it is really another part.");
    }
    if (label->verdict != SCENE_UNCHECKED)
        return;
    text_add(text,
             "\n\nThis is the first part. From now on, panto dyes only pieces that it knows.");
    if (scene->label_count > 1)
        text_add(text, " Patches of other shapes will be unknown until you teach them too.");
}

void teach_form_open(Screen *screen, int patch)
{
    const Scene *scene = &screen_snapshot(screen)->scene;
    const SceneLabel *label = leave_out_label(scene, patch);
    Form form = {.title = "Teach a part",
                 .submit_label = "Save",
                 .submit = submit,
                 .id = scene->photo_id,
                 .inputs = {{"Name", "The preview and the reports show the part by this name.",
                             INPUT_TEXT, .longest = PART_NAME_SIZE - 1}}};
    Text text = {0};
    explain(scene, label, &text);
    string_copy(form.text, sizeof form.text, text.data);
    text_free(&text);
    input_set(&form.inputs[0], label->verdict == SCENE_GOOD_PART ? label->part : "");
    screen_send_kind(screen, COMMAND_LIST_PARTS); /* to know which names are taken */
    dialog_form(screen, &form);
}
