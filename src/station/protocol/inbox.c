/* The one place where the socket's thread touches the controller. */
#include "station/protocol/inbox.h"

#include "base/clock.h"
#include "station/protocol/wake.h"

enum { MOST_REQUESTS = 256, MOST_WITH_HALTS = 2 * MOST_REQUESTS };

void inbox_init(Inbox *inbox, int wake)
{
    *inbox = (Inbox){.wake = wake};
    pthread_mutex_init(&inbox->lock, NULL);
}

void inbox_free(Inbox *inbox)
{
    ARRAY_FREE(&inbox->requests);
    pthread_mutex_destroy(&inbox->lock);
}

static void act_at_once(Inbox *inbox, CommandKind kind)
{
    inbox->halt_counts.halts += command_is(kind, COMMAND_HALTS);
    inbox->halt_counts.jog_cancels += kind == COMMAND_JOG_CANCEL;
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
    bool halts = command_is(kind, COMMAND_HALTS);
    bool room = inbox->requests.count < (halts ? MOST_WITH_HALTS : MOST_REQUESTS);
    if (room)
        ARRAY_PUSH(&inbox->requests,
                   (QueuedRequest){*request, inbox->halt_counts, clock_now_s(NULL)});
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

QueuedRequests inbox_take(Inbox *inbox)
{
    pthread_mutex_lock(&inbox->lock);
    QueuedRequests requests = inbox->requests;
    inbox->requests = (QueuedRequests){0};
    pthread_mutex_unlock(&inbox->lock);
    return requests;
}

HaltCounts inbox_halt_counts(Inbox *inbox)
{
    pthread_mutex_lock(&inbox->lock);
    HaltCounts halt_counts = inbox->halt_counts;
    pthread_mutex_unlock(&inbox->lock);
    return halt_counts;
}

bool inbox_halted_since(Inbox *inbox, HaltCounts halt_counts)
{
    return inbox_halt_counts(inbox).halts != halt_counts.halts;
}

Person inbox_stopper(Inbox *inbox)
{
    pthread_mutex_lock(&inbox->lock);
    Person stopper = inbox->stopper;
    pthread_mutex_unlock(&inbox->lock);
    return stopper;
}
