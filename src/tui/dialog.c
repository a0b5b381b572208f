/* Forms: see dialog.h. */
#include "tui/screen_private.h"

#include "tui/path.h"

#include <math.h>

enum { DIALOG_COLUMNS = 68, LABEL_COLUMNS = 8, HINT_ROWS = 2, MARGIN = 2 };

/* A folder on a lost network can take minutes to answer. */
static const double COMPLETION_PATIENCE_S = 2, COMPLETION_POLL_S = 0.01;

static void close_form(Dialog *dialog)
{
    errand_drop(dialog->completion);
    *dialog = (Dialog){0};
}

void dialog_form(Screen *screen, const Form *form)
{
    jogger_release(screen);
    close_form(&screen->dialog);
    screen->dialog.open = true;
    screen->dialog.form = *form;
}

bool screen_takes_text(const Screen *screen)
{
    const Dialog *dialog = &screen->dialog;
    return !screen->asking.open && dialog->open &&
           input_takes_text(&dialog->form.inputs[dialog->chosen]);
}

static int input_count(const Form *form)
{
    int count = 0;
    while (count < FORM_INPUTS && form->inputs[count].label)
        count++;
    return count;
}

static void complete_name(void *name)
{
    path_complete(name, STATION_PATH_SIZE);
}

static void start_completion(Screen *screen, const Input *input)
{
    Dialog *dialog = &screen->dialog;
    errand_drop(dialog->completion);
    dialog->completion = errand_start(complete_name, input->value, sizeof input->value);
    dialog->completion_ends_s = screen->now_s + COMPLETION_PATIENCE_S;
}

bool dialog_tick(Screen *screen)
{
    Dialog *dialog = &screen->dialog;
    const char *name = dialog->completion ? errand_result(dialog->completion) : NULL;
    if (!dialog->completion || (!name && screen->now_s < dialog->completion_ends_s))
        return false;
    if (name)
        input_set(&dialog->form.inputs[dialog->chosen], name);
    else
        string_copy(dialog->complaint, sizeof dialog->complaint, "That folder does not answer.");
    dialog->form.inputs[dialog->chosen].edited = true;
    errand_drop(dialog->completion);
    dialog->completion = NULL;
    return true;
}

double dialog_deadline_s(const Screen *screen)
{
    return screen->dialog.completion ? screen->now_s + COMPLETION_POLL_S : INFINITY;
}

static void submit(Screen *screen)
{
    Dialog *dialog = &screen->dialog;
    /* Closed first, since submitting may open another. */
    dialog->open = dialog->form.docked;
    dialog->submitted = true;
    string_copy(dialog->last_line, sizeof dialog->last_line, dialog->form.inputs[0].value);
    const char *complaint = dialog->form.submit(screen, &dialog->form);
    if (complaint) {
        dialog->open = true;
        string_copy(dialog->complaint, sizeof dialog->complaint, complaint);
    }
}

void dialog_press(Screen *screen, Press press)
{
    Dialog *dialog = &screen->dialog;
    Input *input = &dialog->form.inputs[dialog->chosen];
    int count = input_count(&dialog->form);
    int key = press.key;
    bool completes = input->kind == INPUT_PATH && input->value[0];
    if (press.pasted && !key_is_printable(key))
        return;
    dialog->complaint[0] = '\0';
    if (key == PRESS_ESCAPE)
        close_form(dialog);
    else if (key == PRESS_ENTER)
        submit(screen);
    else if (key == PRESS_UP && dialog->form.docked)
        input_set(input, dialog->last_line);
    else if (key == PRESS_TAB && completes)
        start_completion(screen, input);
    else if (key == PRESS_DOWN || key == PRESS_TAB)
        dialog->chosen = dialog->chosen + 1 < count ? dialog->chosen + 1 : 0;
    else if (key == PRESS_UP || key == PRESS_BACK_TAB)
        dialog->chosen = dialog->chosen > 0 ? dialog->chosen - 1 : count - 1;
    else
        input_press(input, screen->snapshot, key);
}

static void draw_inputs(const Dialog *dialog, Rect *inside)
{
    int label_columns = LABEL_COLUMNS;
    int count = input_count(&dialog->form);
    for (int i = 0; i < count; i++)
        label_columns =
            clamp_int(draw_width(dialog->form.inputs[i].label), label_columns, inside->width);
    for (int i = 0; i < count; i++) {
        const Input *input = &dialog->form.inputs[i];
        Rect line = rect_take_top(inside, 1);
        draw_span(&line, STYLE_STRONG, "%s", i == dialog->chosen ? "> " : "  ");
        draw_column(&line, label_columns, STYLE_LABEL, "%s", input->label);
        input_draw(input, line, i == dialog->chosen);
    }
}

static Rect place(const Form *form, Rect area, int width, int height)
{
    height = clamp_int(height, 0, area.height);
    return (Rect){area.x + (area.width - width) / 2,
                  area.y + (area.height - height) / (form->docked ? 1 : 3), width, height};
}

void dialog_draw(const Screen *screen, Rect area)
{
    const Dialog *dialog = &screen->dialog;
    const Form *form = &dialog->form;
    int width = clamp_int(form->docked ? area.width : DIALOG_COLUMNS, 0, area.width);
    int text_width = width - 2 * MARGIN;
    const char *hint = input_hint(&form->inputs[dialog->chosen], screen->snapshot);
    const char *note = dialog->complaint[0] ? dialog->complaint : hint;
    int gap = form->docked ? 0 : 1;
    int text_rows = draw_paragraph_rows(form->text, text_width) + (form->text[0] ? gap : 0);
    int note_rows = clamp_int(draw_paragraph_rows(note, text_width), gap * HINT_ROWS, area.height);
    int rows = text_rows + input_count(form) + gap + note_rows;

    Rect inside = draw_frame(place(form, area, width, rows + 2), form->title, true);
    inside = rect_inset(inside, MARGIN - 1, 0);
    Rect text = rect_take_top(&inside, text_rows);
    draw_paragraph(&text, STYLE_PLAIN, "%s", form->text);
    draw_inputs(dialog, &inside);
    rect_take_top(&inside, gap);
    draw_paragraph(&inside, dialog->complaint[0] ? STYLE_FAULT : STYLE_PLAIN, "%s", note);
}
