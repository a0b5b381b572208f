#include "base/clock.h"

#include <errno.h>
#include <stdatomic.h>
#include <time.h>

static double read_s(clockid_t which)
{
    struct timespec now;
    clock_gettime(which, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

double clock_now_s(const Clock *clock)
{
    return clock && clock->manual ? clock->manual_s : read_s(CLOCK_MONOTONIC);
}

void clock_wait(Clock *clock, double seconds)
{
    if (!(seconds > 0))
        return;
    if (clock && clock->manual) {
        double was_s = clock->manual_s;
        while (!atomic_compare_exchange_weak(&clock->manual_s, &was_s, was_s + seconds))
            continue;
        return;
    }
    struct timespec left = {.tv_sec = (time_t)seconds};
    left.tv_nsec = (long)((seconds - (double)left.tv_sec) * 1e9);
    while (nanosleep(&left, &left) && errno == EINTR)
        continue;
}

double clock_calendar_s(void)
{
    return read_s(CLOCK_REALTIME);
}

void clock_format(char stamp[20], double calendar_s)
{
    time_t whole_s = calendar_s > 0 && calendar_s < 1e11 ? (time_t)calendar_s : 0;
    struct tm local;
    if (!localtime_r(&whole_s, &local) || !strftime(stamp, 20, "%Y-%m-%d %H:%M:%S", &local))
        stamp[0] = '\0';
}
