/* The one place where the socket's thread touches the controller. */
#include "station/protocol/inbox.h"

#include "base/clock.h"
#include "station/protocol/wake.h"

enum { MOST_LETTERS = 256, MOST_WITH_HALTS = 2 * MOST_LETTERS };

void inbox_init(Inbox *inbox, int wake)
{
    *inbox = (Inbox){.wake = wake};
    pthread_mutex_init(&inbox->lock, NULL);
}

void inbox_free(Inbox *inbox)
{
    ARRAY_FREE(&inbox->letters);
    pthread_mutex_destroy(&inbox->lock);
}

static void act_at_once(Inbox *inbox, CommandKind kind)
{
    inbox->consent.halts += kind == COMMAND_STOP || kind == COMMAND_HOLD;
    inbox->consent.jog_cancels += kind == COMMAND_JOG_CANCEL;
    if (!inbox->controller)
        return;
    if (kind == COMMAND_STOP)
        controller_stop(inbox->controller);
    else if (kind == COMMAND_HOLD)
        controller_hold(inbox->controller);
    else if (kind == COMMAND_JOG_CANCEL)
        controller_jog_cancel(inbox->controller);
}

static bool post(void *context, const Request *request, Error *error)
{
    Inbox *inbox = context;
    CommandKind kind = request->command.kind;
    pthread_mutex_lock(&inbox->lock);
    act_at_once(inbox, kind);
    if (kind == COMMAND_STOP)
        inbox->stopper = request->from;
    bool halts = kind == COMMAND_STOP || kind == COMMAND_HOLD;
    bool room = inbox->letters.count < (halts ? MOST_WITH_HALTS : MOST_LETTERS);
    if (room)
        ARRAY_PUSH(&inbox->letters, (Letter){*request, inbox->consent, clock_now_s(NULL)});
    pthread_mutex_unlock(&inbox->lock);
    wake_up(inbox->wake);
    return room || FAIL(error, "Wait a moment. Hold and stop still act.",
                        "the station is behind with its commands");
}

static void control_lost(void *context)
{
    Inbox *inbox = context;
    pthread_mutex_lock(&inbox->lock);
    act_at_once(inbox, COMMAND_JOG_CANCEL);
    pthread_mutex_unlock(&inbox->lock);
}

static void screens_changed(void *context)
{
    wake_up(((Inbox *)context)->wake);
}

ServerHandlers inbox_handlers(Inbox *inbox)
{
    return (ServerHandlers){post, control_lost, screens_changed, inbox};
}

void inbox_set_controller(Inbox *inbox, Controller *controller)
{
    pthread_mutex_lock(&inbox->lock);
    inbox->controller = controller;
    pthread_mutex_unlock(&inbox->lock);
}

Letters inbox_take(Inbox *inbox)
{
    pthread_mutex_lock(&inbox->lock);
    Letters letters = inbox->letters;
    inbox->letters = (Letters){0};
    pthread_mutex_unlock(&inbox->lock);
    return letters;
}

Consent inbox_consent(Inbox *inbox)
{
    pthread_mutex_lock(&inbox->lock);
    Consent consent = inbox->consent;
    pthread_mutex_unlock(&inbox->lock);
    return consent;
}

Person inbox_stopper(Inbox *inbox)
{
    pthread_mutex_lock(&inbox->lock);
    Person stopper = inbox->stopper;
    pthread_mutex_unlock(&inbox->lock);
    return stopper;
}
