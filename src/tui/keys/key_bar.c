/* The two rows of keys that work now: above, the view's own; below, the machine's. */
#include "tui/screen_private.h"

#include <string.h>

static int item_width(const char *key_name, const char *label)
{
    return draw_width(key_name) + 1 + draw_width(label);
}

void key_bar_item(Rect *line, const char *key_name, const char *label)
{
    if (item_width(key_name, label) > line->width)
        return;
    draw_span(line, strcmp(label, "STOP") == 0 ? STYLE_BADGE_FAULT : STYLE_KEY, "%s", key_name);
    draw_span(line, STYLE_PLAIN, " %s", label);
    rect_take_left(line, 2);
}

static bool works_now(const Screen *screen, const Action *action)
{
    return !(action->flags & ACTION_HELP_ONLY) && !action_blocked(screen, action) &&
           action_for_key(screen, action->keys[0]) == action;
}

/* `placing` is ACTION_PINNED for those actions, and 0 for the rest. */
static void draw_actions(const Screen *screen, const Action *table, unsigned placing, Rect *line)
{
    for (const Action *action = table; action && action->key_name; action++)
        if ((action->flags & ACTION_PINNED) == placing && works_now(screen, action))
            key_bar_item(line, action->key_name, action->label);
}

static void draw_pinned(const Screen *screen, Rect *line)
{
    int width = 0;
    for (const Action *action = navigation_actions; action->key_name; action++)
        if (action->flags & ACTION_PINNED && works_now(screen, action))
            width += item_width(action->key_name, action->label) + 2;
    Rect end = rect_take_right(line, width);
    rect_take_left(&end, 2);
    draw_actions(screen, navigation_actions, ACTION_PINNED, &end);
}

static void draw_dialog_keys(const Screen *screen, Rect upper, Rect lower)
{
    const Dialog *dialog = &screen->dialog;
    const Input *input = &dialog->form.inputs[dialog->chosen];
    if (!screen->asking.open) {
        key_bar_item(&upper, "Enter", dialog->form.submit_label ? dialog->form.submit_label : "OK");
        key_bar_item(&upper, "Esc", dialog->form.docked ? "Done" : "Cancel");
        if (dialog->form.inputs[1].label)
            key_bar_item(&upper, "Up Down", "Field");
        if (dialog->form.docked)
            key_bar_item(&upper, "Up", "Last line");
        if (input->kind == INPUT_PATH)
            key_bar_item(&upper, "Tab", "Complete");
        if (input_takes_text(input))
            key_bar_item(&upper, "Ctrl-U", "Clear");
        else
            key_bar_item(&upper, "Left Right", "Change");
    }
    key_bar_item(&lower, screen_takes_text(screen) ? "Ctrl-C" : "x", "STOP");
    if (screen_key_is_urgent(screen, (Press){.key = ' '}))
        key_bar_item(&lower, "Space", "Hold");
}

void key_bar_draw(const Screen *screen, Rect area)
{
    Rect lower = rect_take_bottom(&area, 1);
    Rect upper = rect_take_bottom(&area, 1);
    if (screen->dialog.open || screen->asking.open) {
        draw_dialog_keys(screen, upper, lower);
        return;
    }
    const Action *tables[ACTION_TABLES];
    action_tables(screen, screen_active_view(screen), tables);
    for (int i = 0; i < ACTION_TABLES; i++)
        if (tables[i] != safety_actions && tables[i] != common_actions)
            draw_actions(screen, tables[i], 0, &upper);

    draw_actions(screen, safety_actions, 0, &lower);
    draw_pinned(screen, &lower);
    draw_actions(screen, common_actions, 0, &lower);
}
