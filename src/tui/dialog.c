/* See dialog.h. */
#include "tui/screen_private.h"

#include <stdio.h>

enum { DIALOG_COLUMNS = 68, LABEL_COLUMNS = 8, HINT_ROWS = 2, MARGIN = 2 };

static void open_dialog(Screen *screen, DialogKind kind)
{
    jogger_release(screen);
    screen->dialog = (Dialog){.kind = kind};
}

void dialog_ask(Screen *screen, const Question *question, const char *format, ...)
{
    Form *form = &screen->dialog.form;
    open_dialog(screen, DIALOG_QUESTION);
    screen->dialog.question = *question;
    string_copy(form->title, sizeof form->title, question->title);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(form->text, sizeof form->text, format, arguments);
    va_end(arguments);
}

void dialog_form(Screen *screen, const Form *form)
{
    open_dialog(screen, DIALOG_FORM);
    screen->dialog.form = *form;
}

bool dialog_takes_text(const Dialog *dialog)
{
    return dialog->kind == DIALOG_FORM && input_takes_text(&dialog->form.inputs[dialog->chosen]);
}

static int input_count(const Form *form)
{
    int count = 0;
    while (count < FORM_INPUTS && form->inputs[count].label)
        count++;
    return count;
}

static void answer(Screen *screen, int key)
{
    Dialog *dialog = &screen->dialog;
    bool yes = key == 'y' || key == 'Y';
    if (yes || key == 'n' || key == 'N' || key == 'q' || key == PRESS_ESCAPE)
        dialog->kind = DIALOG_NONE;
    if (yes && dialog->question.accept)
        dialog->question.accept(screen);
    else if (yes)
        screen_send(screen, &dialog->question.command);
}

static void submit(Screen *screen)
{
    Dialog *dialog = &screen->dialog;
    /* Closed first, since submitting may open another. */
    dialog->kind = dialog->form.docked ? DIALOG_FORM : DIALOG_NONE;
    dialog->submitted = true;
    string_copy(dialog->last_line, sizeof dialog->last_line, dialog->form.inputs[0].value);
    const char *complaint = dialog->form.submit(screen, &dialog->form);
    if (complaint) {
        dialog->kind = DIALOG_FORM;
        string_copy(dialog->complaint, sizeof dialog->complaint, complaint);
    }
}

static void fill_in(Screen *screen, Press press)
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
        *dialog = (Dialog){.kind = DIALOG_NONE};
    else if (key == PRESS_ENTER)
        submit(screen);
    else if (key == PRESS_UP && dialog->form.docked)
        input_set(input, dialog->last_line);
    else if (key == PRESS_DOWN || (key == PRESS_TAB && !completes))
        dialog->chosen = dialog->chosen + 1 < count ? dialog->chosen + 1 : 0;
    else if (key == PRESS_UP || key == PRESS_BACK_TAB)
        dialog->chosen = dialog->chosen > 0 ? dialog->chosen - 1 : count - 1;
    else
        input_press(input, screen->snapshot, key);
}

void dialog_press(Screen *screen, Press press)
{
    if (screen->dialog.kind == DIALOG_FORM)
        fill_in(screen, press);
    else if (!press.pasted)
        answer(screen, press.key);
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

/* A question sits low and leaves the preview in view, since that is what it asks about. */
static Rect place(const Dialog *dialog, Rect area, int width, int height)
{
    height = clamp_int(height, 0, area.height);
    bool low = dialog->kind == DIALOG_QUESTION || dialog->form.docked;
    return (Rect){area.x + (area.width - width) / 2,
                  area.y + (area.height - height) / (low ? 1 : 3), width, height};
}

void dialog_draw(const Screen *screen, Rect area)
{
    const Dialog *dialog = &screen->dialog;
    const Form *form = &dialog->form;
    bool asks = dialog->kind == DIALOG_QUESTION;
    int width = clamp_int(form->docked || asks ? area.width : DIALOG_COLUMNS, 0, area.width);
    int text_width = width - 2 * MARGIN;
    const char *hint = asks ? "" : input_hint(&form->inputs[dialog->chosen], screen->snapshot);
    const char *note = dialog->complaint[0] ? dialog->complaint : hint;
    int gap = asks || form->docked ? 0 : 1;
    int text_rows = draw_paragraph_rows(form->text, text_width) + (form->text[0] ? gap : 0);
    int note_rows = clamp_int(draw_paragraph_rows(note, text_width), gap * HINT_ROWS, area.height);
    int rows = text_rows + input_count(form) + gap + note_rows + asks;

    Rect inside = draw_frame(place(dialog, area, width, rows + 2), form->title, true);
    inside = rect_inset(inside, MARGIN - 1, 0);
    Rect keys = rect_take_bottom(&inside, asks);
    if (asks) {
        key_bar_item(&keys, "y", dialog->question.yes);
        key_bar_item(&keys, "n", "No");
    }
    Rect text = rect_take_top(&inside, text_rows);
    draw_paragraph(&text, asks ? STYLE_STRONG : STYLE_PLAIN, "%s", form->text);
    draw_inputs(dialog, &inside);
    rect_take_top(&inside, gap);
    draw_paragraph(&inside, dialog->complaint[0] ? STYLE_FAULT : STYLE_PLAIN, "%s", note);
}
