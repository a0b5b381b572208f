/* The thread that steps a controller. It waits only for the port and for commands: never for the
 * screen, the camera, the disk or planning. */
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "base/clock.h"
#include "device/controller/controller_core.h"

static const double longest_leap_s = 2; /* of simulated time under one hold of the lock */

void thread_wake(const Controller *controller)
{
    if (controller->wake >= 0)
        eventfd_write(controller->wake, 1);
}

static bool is_at_rest(const Controller *controller)
{
    return phase_has(controller, TRAIT_RESTS) &&
           controller->status.feed_percent == controller->feed_sent_percent;
}

/* A simulator keeps real time for as long as a person's keys or patience are being timed. */
static double pace(const Controller *controller)
{
    double speed = controller->settings.simulator.speed;
    if (is_at_rest(controller) || phase_state(controller) == CONTROLLER_JOGGING)
        return 1;
    return phase_state(controller) == CONTROLLER_RUNNING ? speed : fmax(1, speed);
}

static int pause_ms(const Controller *controller)
{
    if (is_at_rest(controller))
        return 50;
    return controller->real_time || pace(controller) > 50 ? 2 : 10;
}

static void *run(void *argument)
{
    Controller *controller = argument;
    double last_s = clock_now_s(NULL), rate = 1;
    pthread_mutex_lock(&controller->lock);
    double due_s = controller->now_s;
    while (!controller->quitting) {
        double real_s = clock_now_s(NULL);
        /* The slower of the two rates, so that a command gains no time from the wait before it. */
        due_s += fmin(longest_leap_s, fmin(rate, pace(controller)) * (real_s - last_s));
        last_s = real_s;
        pthread_mutex_unlock(&controller->lock);
        controller_step(controller, controller->real_time ? real_s : due_s);

        pthread_mutex_lock(&controller->lock);
        struct pollfd watched[] = {{controller->wake, POLLIN, 0},
                                   {link_descriptor(controller->link), POLLIN, 0}};
        int timeout_ms = pause_ms(controller);
        bool news = controller->news;
        controller->news = false;
        rate = pace(controller);
        pthread_mutex_unlock(&controller->lock);

        if (news && controller->changed)
            controller->changed(controller->changed_context);
        eventfd_t wakes;
        if (poll(watched, 2, timeout_ms) > 0 && watched[0].revents)
            eventfd_read(controller->wake, &wakes);
        pthread_mutex_lock(&controller->lock);
    }
    pthread_mutex_unlock(&controller->lock);
    return NULL;
}

bool controller_start_thread(Controller *controller, void (*changed)(void *context), void *context,
                             Error *error)
{
    controller->changed = changed;
    controller->changed_context = context;
    controller->real_time = !controller->link->operations->advance;
    controller->wake = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);
    sigset_t others, before; /* signals for the process are left to the caller's threads */
    sigemptyset(&others);
    const int signals[] = {SIGINT, SIGTERM, SIGHUP, SIGWINCH, SIGTSTP};
    for (size_t i = 0; i < COUNT_OF(signals); i++)
        sigaddset(&others, signals[i]);
    pthread_sigmask(SIG_BLOCK, &others, &before);
    controller->has_thread =
        controller->wake >= 0 && pthread_create(&controller->thread, NULL, run, controller) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return controller->has_thread || FAIL(error, "Close other programs, and start again.",
                                          "cannot start the controller's thread");
}

void thread_end(Controller *controller)
{
    if (controller->has_thread) {
        controller_lock(controller);
        controller->quitting = true;
        controller_unlock_after(controller, true);
        pthread_join(controller->thread, NULL);
    }
    if (controller->wake >= 0)
        close(controller->wake);
    controller->wake = -1;
}
