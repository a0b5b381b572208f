/* The rules for passing control between screens. */
#include "station/protocol/control.h"

static void pass_to_asker(Control *control)
{
    control->holder = control->asker;
    control->asker = (Person){0};
}

void control_join(Control *control, const Person *person)
{
    if (!control->holder.id)
        control->holder = *person;
}

void control_leave(Control *control, int id)
{
    if (control->asker.id == id)
        control->asker = (Person){0};
    if (control->holder.id == id)
        pass_to_asker(control);
}

void control_rename(Control *control, const Person *person)
{
    if (control->holder.id == person->id)
        control->holder = *person;
    if (control->asker.id == person->id)
        control->asker = *person;
}

static bool ask(Control *control, const Person *person, double now_s, Error *error)
{
    if (control->asker.id == person->id)
        return true;
    /* Somebody at the machine comes before a remote asker, who may be long gone. */
    if (control->asker.id && (person->remote || !control->asker.remote))
        return FAIL(error, "Ask again once they have had their answer.",
                    "%s has already asked for control", control->asker.name);
    control->asker = *person;
    control->asked_s = now_s;
    return true;
}

bool control_admit(Control *control, const Person *person, CommandKind kind, double now_s,
                   Error *error)
{
    if (command_is(kind, COMMAND_FOR_ANYONE))
        return true;
    control_join(control, person);
    if (control->holder.id != person->id) {
        if (kind == COMMAND_ASK_CONTROL)
            return ask(control, person, now_s, error);
        return FAIL(error, "Ask for control first. Anyone can hold or stop.", "%s has control",
                    control->holder.name);
    }
    control->asked_s = now_s; /* a holder who works has not gone */
    if (kind == COMMAND_GRANT_CONTROL)
        pass_to_asker(control);
    else if (kind == COMMAND_DENY_CONTROL)
        control->asker = (Person){0};
    return true;
}

bool control_tick(Control *control, double now_s)
{
    if (!control->asker.id || control->asker.remote || !control->holder.remote ||
        control->remote_silence_s <= 0)
        return false;
    if (now_s - control->asked_s < control->remote_silence_s)
        return true;
    pass_to_asker(control);
    return false;
}
