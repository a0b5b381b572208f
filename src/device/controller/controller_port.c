/* Opening and closing the port, and the crash guard that shares it. A USB driver can keep either
 * call waiting for many seconds, and so can a fork, so they are made with the lock let go. That is
 * safe because only the stepping thread leaves the offline phase, and no command touches the link
 * in it. */
#include <string.h>

#include "device/controller/controller_core.h"

static const double retry_s = 1;

void port_close(Controller *controller)
{
    guard_release(link_descriptor(controller->link));
    link_close(controller->link);
}

static bool open_unlocked(Controller *controller, Error *error)
{
    double braking_s = stop_longest_braking_s(controller);
    pthread_mutex_unlock(&controller->lock);
    bool opened = link_open(controller->link, error);
    if (opened)
        guard_watch(link_descriptor(controller->link), braking_s);
    controller_lock(controller);
    return opened;
}

static void offline_step(Controller *controller)
{
    if (controller->port_open) {
        controller->port_open = false;
        pthread_mutex_unlock(&controller->lock);
        port_close(controller);
        controller_lock(controller);
        controller->deadline_s = controller->now_s + retry_s;
    }
    if (controller->now_s < controller->deadline_s)
        return;
    Error error = {0};
    controller->port_open = open_unlocked(controller, &error);
    /* Once there has been a link, the fault that ended it is the one to show. */
    controller->stop_faulted &= controller->ever_connected;
    if (controller->port_open) {
        controller->script.attempts = 0;
        stop_begin(controller);
    } else {
        controller->deadline_s = controller->now_s + retry_s;
        fault_record(controller, &error);
    }
}

const PhaseHandlers offline_handlers = {offline_step, NULL, NULL};

void port_watch_guard(Controller *controller)
{
    ControllerStatus *status = &controller->status;
    GuardHealth health = guard_health(link_descriptor(controller->link));
    if (health.deaths > controller->guard_deaths)
        controller_note(controller, TRANSCRIPT_EVENT,
                        "the process machine-guard ended, and is being started again");
    controller->guard_deaths = health.deaths;
    if (status->guard_failed == (health.failure != 0))
        return;
    status->guard_failed = health.failure != 0;
    if (!status->guard_failed) {
        controller_note(controller, TRANSCRIPT_EVENT, "the process machine-guard runs again");
        return;
    }
    error_set(&status->guard_fault, BLAME_INPUT,
              "Close other programs to free memory. If this message stays, start panto again.",
              "cannot start machine-guard, which stops the machine if panto is killed: %s",
              strerror(health.failure));
    /* The usual cause is a lack of memory, so panto may be the next to be killed. */
    if (phase_has(controller, TRAIT_AT_WORK))
        FAULT(controller, status->guard_fault.remedy, "%s", status->guard_fault.cause);
    else
        controller_note(controller, TRANSCRIPT_EVENT, "%s", status->guard_fault.cause);
}
