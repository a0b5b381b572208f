/* The controller's settings that depend on the mechanics, in words instead of $ numbers. */
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "tui/dialog.h"
#include "tui/guide/guide_parts.h"

enum { AXES = 3, VALUE_DECIMALS = 3 };
static const char LETTERS[] = "XYZ";

/* A row with no count is one setting that has a bit for each axis. */
static const struct {
    const char *label;
    int first, count;
    const char *hint;
} ROWS[FORM_INPUTS] = {
    {"Steps per mm", 100, AXES, "Three numbers: X, Y and Z. From the motors, drivers and belts."},
    {"Travel, mm", 130, AXES, "Three numbers: how far X, Y and Z can go from their switches."},
    {"Runs backwards", 3, 0, "The axes that move the wrong way, as in X Z. Or none."},
    {"Low-end switch", 23, 0,
     "The axes whose homing switch is at their least value, as in X Y. Or none."},
    {"Z speed, mm/min", 112, 1, "The top speed of the lift. Every edge waits for it twice."},
    {"Z accel., mm/s2", 122, 1, "The acceleration of the lift."},
};

static double motor_value(const Screen *screen, int number)
{
    char key[STATION_NAME_SIZE];
    snprintf(key, sizeof key, "%d", number);
    return json_number_value(json_object_get(guide_field(screen, "motors"), key));
}

static void put_value(json_t *values, int number, double value)
{
    char key[STATION_NAME_SIZE];
    snprintf(key, sizeof key, "%d", number);
    json_object_set_new(values, key, json_real(value));
}

static void say_row(const Screen *screen, int row, Text *text)
{
    for (int i = 0; i < ROWS[row].count; i++) {
        text_add(text, i ? " " : "");
        text_add_number(text, motor_value(screen, ROWS[row].first + i), VALUE_DECIMALS);
    }
    for (int axis = 0; ROWS[row].count == 0 && axis < AXES; axis++)
        if ((long)motor_value(screen, ROWS[row].first) & 1L << axis)
            text_printf(text, "%s%c", text->size ? " " : "", LETTERS[axis]);
    text_add(text, text->size ? "" : "none");
}

static bool read_axes(const char *typed, int number, json_t *values)
{
    int bits = 0;
    for (const char *letter = strcasecmp(typed, "none") ? typed : ""; *letter; letter++) {
        const char *found = strchr("XYZxyz", *letter);
        if (found)
            bits |= 1 << (key_in_lower_case(*found) - 'x');
        else if (!strchr(" ,", *letter))
            return false;
    }
    put_value(values, number, bits);
    return true;
}

static bool read_row(int row, const char *typed, json_t *values)
{
    char copy[STATION_PATH_SIZE], *rest = NULL;
    string_copy(copy, sizeof copy, typed);
    if (ROWS[row].count == 0)
        return read_axes(string_trim(copy), ROWS[row].first, values);
    int count = 0;
    for (char *word = strtok_r(copy, " ", &rest); word; word = strtok_r(NULL, " ", &rest)) {
        double value = 0;
        if (!string_to_number(word, &value))
            return false;
        put_value(values, ROWS[row].first + count++, value);
    }
    return count == ROWS[row].count;
}

static const char *submit(Screen *screen, Form *form)
{
    json_t *values = json_object();
    for (int row = 0; row < FORM_INPUTS; row++) {
        if (read_row(row, form->inputs[row].value, values))
            continue;
        json_decref(values);
        snprintf(form->text, sizeof form->text, "Correct the line \"%s\".", ROWS[row].label);
        return ROWS[row].hint;
    }
    guide_send_json(screen, GUIDE_MOTORS, values);
    return NULL;
}

void guide_ask_motors(Screen *screen)
{
    Form form = {.title = "Motors", .submit_label = "Add to the list", .submit = submit};
    for (int row = 0; row < FORM_INPUTS; row++) {
        Text value = {0};
        say_row(screen, row, &value);
        form.inputs[row] = (Input){.label = ROWS[row].label, .hint = ROWS[row].hint};
        input_set(&form.inputs[row], text_string(&value));
        text_free(&value);
    }
    dialog_form(screen, &form);
}

void guide_draw_motors(const Screen *screen, Rect *area)
{
    enum { LABEL_COLUMNS = 15 };
    Rect left = rect_take_top(area, FORM_INPUTS / 2);
    Rect right = rect_take_right(&left, left.width / 2);
    for (int row = 0; row < FORM_INPUTS; row++) {
        Rect line = rect_take_top(row % 2 ? &right : &left, 1);
        Text value = {0};
        say_row(screen, row, &value);
        draw_column(&line, LABEL_COLUMNS, STYLE_LABEL, "%s", ROWS[row].label);
        draw_span(&line, STYLE_STRONG, "%s", text_string(&value));
        text_free(&value);
    }
}
