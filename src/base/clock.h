/* Time, injected: tests move a manual clock by hand and never sleep. */
#pragma once

#include <stdbool.h>

/* A zeroed Clock, like a null one, is the system's monotonic clock. */
typedef struct {
    bool manual;
    _Atomic double manual_s;
} Clock;

double clock_now_s(const Clock *clock);
/* Sleeps, or moves a manual clock on at once. */
void clock_wait(Clock *clock, double seconds);
/* Seconds since 1970, for records; it can jump. */
double clock_calendar_s(void);
/* Local time as 2026-01-31 14:05:09. */
void clock_format(char stamp[20], double calendar_s);
