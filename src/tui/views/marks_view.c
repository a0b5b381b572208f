/* Measuring and checking the machine with inked marks. The Calibration view opens it. */
#include "station/procedures/marks_steps.h"
#include "tui/dialog.h"
#include "tui/guide/guide_parts.h"
#include "tui/keys/guards.h"
#include "tui/views/calibration_parts.h"

static const json_t *field_of(const Screen *screen, const char *field)
{
    return json_object_get(procedure_state(screen, MARKS_PROCEDURE), field);
}

static bool at(const Screen *screen, MarksStep step)
{
    const json_t *now = field_of(screen, "step");
    return now && json_integer_value(now) == step;
}

static void draw_sheet(Screen *screen, Rect area)
{
    draw_paragraph(&area, STYLE_STRONG, "%s",
                   json_is_true(field_of(screen, "corrected"))
                       ? "A correction is in use. This sheet checks the camera and the machine."
                       : "No correction is in use. This sheet measures the machine.");
    draw_paragraph(&area, STYLE_PLAIN,
                   "\n1. Take everything off the table, and switch its light on.\n"
                   "2. Tape a new sheet of tracing paper over the whole table, flat, where the "
                   "lowered tip just touches it.\n"
                   "3. Measure its height above the table. It must be %s mm, or change "
                   "marks.height_mm in the Settings view.\n"
                   "4. Press s. The machine inks the marks, and the camera measures them.\n",
                   screen_setting(screen, "marks.height_mm"));
    rect_take_top(&area, 1);
    draw_paragraph(&area, STYLE_LABEL, "%s", procedure_words(field_of(screen, "program")));
}

static void draw_result(const Screen *screen, Rect area)
{
    double miss_mm = json_number_value(field_of(screen, "miss_mm"));
    if (!json_is_true(field_of(screen, "judged")))
        draw_paragraph(&area, STYLE_GOOD,
                       "The machine is measured. Press s to save the correction.");
    else if (json_is_true(field_of(screen, "passed")))
        draw_paragraph(&area, STYLE_GOOD, "GOOD. The tip lands within %.3f mm. Press e to end.",
                       miss_mm);
    else
        draw_paragraph(
            &area, STYLE_FAULT,
            "NOT GOOD. The tip lands up to %.3f mm off. If the sheet slid, press n for a "
            "new one. If the camera was moved, calibrate it. Otherwise press s to save a "
            "new correction, and check it with another sheet.",
            miss_mm);
    rect_take_top(&area, 1);
    procedure_draw_lines(&area, procedure_words(field_of(screen, "report")));
}

static void draw(Screen *screen, Rect area)
{
    procedure_draw_news(screen, procedure_state(screen, MARKS_PROCEDURE), &area);
    if (at(screen, MARKS_STEP_SHEET))
        draw_sheet(screen, area);
    else if (at(screen, MARKS_STEP_INKING))
        draw_paragraph(&area, STYLE_WARNING,
                       "The machine is inking the marks. Keep hands clear; x stops it.");
    else if (at(screen, MARKS_STEP_PHOTO))
        draw_paragraph(&area, STYLE_PLAIN,
                       "The marks are inked. Do not touch the sheet until it has been measured.%s",
                       json_is_true(field_of(screen, "busy"))
                           ? ""
                           : "\n\nPress c to photograph it again, or n for a new sheet.");
    else if (at(screen, MARKS_STEP_RESULT))
        draw_result(screen, area);
    else
        draw_paragraph(&area, STYLE_PLAIN, "Press 6 and then i to measure the machine with marks.");
}

static const char *unless(bool possible)
{
    return possible ? NULL : "That key has no use in this step.";
}

static const char *cannot_ink(const Screen *screen)
{
    return at(screen, MARKS_STEP_SHEET) ? guard_free_to_move(screen) : unless(false);
}

static const char *cannot_save(const Screen *screen)
{
    return unless(at(screen, MARKS_STEP_RESULT));
}

static const char *cannot_redo(const Screen *screen)
{
    return unless(at(screen, MARKS_STEP_PHOTO) || at(screen, MARKS_STEP_RESULT));
}

static const char *cannot_end(const Screen *screen)
{
    return at(screen, MARKS_STEP_INKING) ? "Wait for the marks, or press x to stop."
                                         : unless(field_of(screen, "step"));
}

static void ask_ink(Screen *screen, int key)
{
    (void)key;
    Question question = {.title = "Ink marks",
                         .yes = "Start",
                         .command = procedure_action(MARKS_INK, ""),
                         .blocked = cannot_ink};
    question.command.tool_fitted = true;
    dialog_ask(screen, &question,
               "The machine will move over the whole table and lay ink. Is the felt tip fitted, is "
               "only the sheet on the table, and are all hands clear?");
}

static void ask_save(Screen *screen, int key)
{
    (void)key;
    Question question = {.title = "Save",
                         .yes = "Save",
                         .command = procedure_action(MARKS_SAVE, ""),
                         .blocked = cannot_save};
    dialog_ask(screen, &question,
               "Use this correction for every job from now on? It is right only if the sheet has "
               "not moved since it was inked.");
}

static void redo(Screen *screen, int key)
{
    StationCommand command = procedure_action(key == 'c' ? MARKS_PHOTO : MARKS_AGAIN, "");
    screen_send(screen, &command);
}

static void end(Screen *screen, int key)
{
    (void)key;
    if (at(screen, MARKS_STEP_RESULT) && !json_is_true(field_of(screen, "passed")))
        dialog_ask(screen, &(Question){.title = "End", .yes = "End", .accept = procedure_end},
                   "End without saving the correction?");
    else
        procedure_end(screen);
}

enum { CONTROL = ACTION_NEEDS_CONTROL };

/* clang-format off */
static const Action actions[] = {
    {{'s'}, "s", "Start", "Ink the marks, and measure them", ask_ink, cannot_ink, CONTROL},
    {{'s'}, "s", "Save", "Use the correction that this sheet gives", ask_save, cannot_save, CONTROL},
    {{'c'}, "c", "Photo", "Photograph the same sheet again", redo, cannot_redo, CONTROL},
    {{'n'}, "n", "New sheet", "Begin again with a new sheet", redo, cannot_redo, CONTROL},
    {{'e'}, "e", "End", "End the marks", end, cannot_end, CONTROL},
    {.key_name = NULL}};
/* clang-format on */

const View marks_view = {.title = "Marks",
                         .about = "Measure and check the machine with inked marks",
                         .procedure = MARKS_PROCEDURE,
                         .still_steps = MARKS_PHOTO " " MARKS_SAVE " " MARKS_AGAIN,
                         .actions = actions,
                         .draw = draw};
