/* From a key to what it does: a question's or a form's if one is open, else the first table that
 * has it. */
#include "tui/screen_private.h"

static bool has_key(const Action *action, int key)
{
    for (int i = 0; i < ACTION_KEYS && action->keys[i]; i++)
        if (action->keys[i] == key)
            return true;
    return false;
}

void action_tables(const Screen *screen, const View *view, const Action *tables[ACTION_TABLES])
{
    tables[0] = safety_actions;
    tables[1] = view->jogs && view->jogs(screen) ? jog_actions : NULL;
    tables[2] = view->actions;
    tables[3] = common_actions;
    tables[4] = navigation_actions;
    tables[5] = shop_actions;
}

const char *action_blocked(const Screen *screen, const Action *action)
{
    if (action->flags & ACTION_NEEDS_CONTROL && !screen_has_control(screen))
        return "Another screen has control. Press g to ask for it; anyone may hold or stop.";
    return action->blocked ? action->blocked(screen) : NULL;
}

const Action *action_for_key(const Screen *screen, int key)
{
    const Action *tables[ACTION_TABLES];
    const Action *first_blocked = NULL;
    action_tables(screen, screen_active_view(screen), tables);
    for (int i = 0; i < ACTION_TABLES; i++) {
        for (const Action *action = tables[i]; action && action->key_name; action++) {
            if (!has_key(action, key))
                continue;
            if (!action_blocked(screen, action))
                return action;
            /* An empty reason marks a key that has no meaning at present. */
            if (!first_blocked && action_blocked(screen, action)[0])
                first_blocked = action;
        }
    }
    return first_blocked;
}

bool screen_key_is_urgent(const Screen *screen, Press press)
{
    if (press.key == PRESS_CTRL_C)
        return true;
    if (screen_takes_text(screen))
        return false;
    return key_in_lower_case(press.key) == 'x' ||
           (press.key == ' ' && screen->snapshot->machine.state != STATION_HELD);
}

static void run_action(Screen *screen, int key)
{
    const Action *action = action_for_key(screen, key);
    if (!action || !(action->flags & ACTION_JOGS))
        jogger_release(screen);
    if (!action)
        return;
    const char *reason = action_blocked(screen, action);
    if (reason)
        screen_refuse(screen, "%s", reason);
    else
        action->run(screen, key);
}

void screen_press(Screen *screen, Press press)
{
    bool urgent = screen_key_is_urgent(screen, press);
    screen->key_at_s = press.at_s;
    /* An early y is no change of mind. It answers nothing, since no question is there yet. */
    if (key_in_lower_case(press.key) != 'y')
        screen->asks_start_when_planned = false;
    if (press.key == PRESS_CTRL_L) {
        screen->repaint = true;
    } else if (screen->asking.open && !urgent) {
        question_press(screen, press);
    } else if (screen->dialog.open && !urgent) {
        dialog_press(screen, press);
    } else if (press.pasted && !urgent) {
        screen_refuse(screen, "Pasted text was ignored, since letters here are commands.");
    } else {
        bool only_dismisses = press.key == PRESS_ESCAPE && screen->banner.text[0] &&
                              screen->banner.refusal && !screen->shown;
        screen->banner.text[0] = '\0';
        screen->asking.open = false;
        if (!only_dismisses)
            run_action(screen, key_in_lower_case(press.key));
    }
}
