/* The guide's forms. Each field is one setting, and the station checks and saves them together. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "tui/dialog.h"
#include "tui/guide/guide_parts.h"

/* A field with a second setting holds two numbers. */
typedef struct {
    const char *label, *setting, *second, *hint;
} GuideField;

typedef struct {
    GuideStep step;
    const char *choice;
    GuideField fields[FORM_INPUTS];
} GuideForm;

static const char LIMITS_HINT[] = "Two numbers, measured from X0 Y0: the least and the most that "
                                  "the tool may reach.";

/* clang-format off */
static const GuideForm FORMS[] = {
    {GUIDE_PORT, "", {
        {"Port", "machine.port", NULL, "Its full name, as in /dev/ttyUSB0."},
        {"Speed, baud", "machine.baud", NULL, "GRBL uses 115200."}}},
    {GUIDE_LIMITS, "", {
        {"X, mm", "machine.x_min_mm", "machine.x_max_mm", LIMITS_HINT},
        {"Y, mm", "machine.y_min_mm", "machine.y_max_mm", LIMITS_HINT},
        {"Z, mm", "machine.z_min_mm", "machine.z_max_mm", "The least and the most. Z0 is the working height. Without a Z axis, leave it as it is."},
        {"Lit table, mm", "table.width_mm", "table.height_mm", "Two numbers: the size of the lit area along X and along Y."}}},
    {GUIDE_TIP, "", {
        {"Tip, mm", "dye.tip_diameter_mm", NULL, "The diameter of the felt tip. Measure it wet."},
        {"Gap, mm", "dye.gap_mm", NULL, "From the side of the tip to the edge of the leather."},
        {"Leather, mm", "material.thickness_mm", NULL, "The thickness of the leather."},
        {"Supports, mm", "table.support_height_mm", NULL, "The height of the leather's underside above the table."},
        {"Magnets, mm", "table.magnet_diameter_mm", NULL, "The diameter of the round magnets that carry the leather. 0 for none."},
        {"Marks, mm", "marks.height_mm", NULL, "The height above the table at which the lowered tip just touches a sheet of paper."}}},
    {GUIDE_CAMERA, "folder", {
        {"Folder", "camera.folder", NULL, "Its full name, beginning with /. Each new photo must arrive there."},
        {"Wait, s", "camera.timeout_s", NULL, "How long panto waits for you to press the shutter and for the photo to arrive."}}},
    {GUIDE_CAMERA, "command", {
        {"Program", "camera.command", NULL, "With its arguments. It writes the photo to {photo}."}}},
    {GUIDE_BOARD, "", {
        {"Corners", "board.corners", NULL, "The inner corners along each side, as in 29x20: one fewer than the squares."},
        {"Square, mm", "board.square_mm", NULL, "Measure across the whole printed board, and divide by the number of squares."},
        {"Thickness, mm", "board.thickness_mm", NULL, "The height of the board's face when it lies on the table."}}},
};
/* clang-format on */

void guide_send_json(Screen *screen, const char *action, json_t *values)
{
    char *text = json_dumps(values, JSON_COMPACT);
    guide_send(screen, action, text ? text : "");
    free(text);
    json_decref(values);
}

static bool read_field(const GuideField *field, const char *typed, json_t *values)
{
    char copy[STATION_PATH_SIZE];
    string_copy(copy, sizeof copy, typed);
    char *first = string_trim(copy), *second = first + strcspn(first, " ");
    if (field->second) {
        if (!*second)
            return false;
        *second++ = '\0';
        json_object_set_new(values, field->second, json_string(string_trim(second)));
    }
    json_object_set_new(values, field->setting, json_string(first));
    return *first;
}

static const char *submit(Screen *screen, Form *form)
{
    const GuideForm *asked = &FORMS[form->id];
    if (asked->step != guide_step(screen))
        return "The guide has gone to another step. Press Esc.";
    json_t *values = json_object();
    for (int i = 0; i < FORM_INPUTS && asked->fields[i].label; i++) {
        if (read_field(&asked->fields[i], form->inputs[i].value, values))
            continue;
        json_decref(values);
        return asked->fields[i].second ? "Each line needs two numbers, with a space between them."
                                       : "Each line needs a value.";
    }
    if (asked->step == GUIDE_CAMERA)
        json_object_set_new(values, "camera.source", json_string(asked->choice));
    guide_send_json(screen, GUIDE_SET, values);
    return NULL;
}

/* A limit beyond the controller's travel is offered as the last whole millimetre within it. */
static void offer_limits(const Screen *screen, const GuideField *field, size_t axis, Input *input)
{
    const json_t *least = json_array_get(guide_field(screen, "travel"), 2 * axis);
    const json_t *most = json_array_get(guide_field(screen, "travel"), 2 * axis + 1);
    double from_mm = 0, to_mm = 0;
    string_to_number(screen_setting(screen, field->setting), &from_mm);
    string_to_number(screen_setting(screen, field->second), &to_mm);
    if (json_is_number(least) && from_mm < json_number_value(least))
        from_mm = ceil(json_number_value(least)) + 0; /* never -0 */
    if (json_is_number(most) && to_mm > json_number_value(most))
        to_mm = floor(json_number_value(most));
    snprintf(input->value, sizeof input->value, "%g %g", from_mm, to_mm);
}

void guide_ask_values(Screen *screen, const char *choice)
{
    GuideStep step = guide_step(screen);
    size_t index = 0;
    while (index < COUNT_OF(FORMS) &&
           (FORMS[index].step != step || strcmp(FORMS[index].choice, choice) != 0))
        index++;
    if (index == COUNT_OF(FORMS)) {
        const char *name = step == GUIDE_PORT ? "machine.port" : "camera.source";
        guide_send_json(screen, GUIDE_SET, json_pack("{ss}", name, choice));
        return;
    }
    Form form = {.submit_label = "Save", .id = (int64_t)index, .submit = submit};
    string_copy(form.title, sizeof form.title, guide_step_title(step));
    for (size_t i = 0; i < FORM_INPUTS && FORMS[index].fields[i].label; i++) {
        const GuideField *field = &FORMS[index].fields[i];
        Input *input = &form.inputs[i];
        *input = (Input){.label = field->label, .hint = field->hint};
        if (field->second)
            offer_limits(screen, field, i, input);
        else
            input_set(input, screen_setting(screen, field->setting));
    }
    dialog_form(screen, &form);
}
