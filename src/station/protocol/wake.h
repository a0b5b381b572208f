/* Lets any thread, or a signal handler, wake a thread that waits in poll(). */
#pragma once

#include <poll.h>
#include <stdint.h>
#include <sys/eventfd.h>
#include <unistd.h>

static inline int wake_open(void)
{
    return eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);
}

static inline void wake_up(int fd)
{
    eventfd_write(fd, 1);
}

/* Returns when woken or after `seconds`, and forgets the wakes so far. */
static inline void wake_wait(int fd, double seconds)
{
    struct pollfd watched = {fd, POLLIN, 0};
    eventfd_t count = 0;
    if (poll(&watched, 1, (int)(seconds * 1000)) > 0)
        eventfd_read(fd, &count);
}
