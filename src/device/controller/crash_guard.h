/* Shuts the machine off when panto dies. There is one guard in a process, for one port. The calls
 * for a program's main() are in controller.h. */
#pragma once

#include <stdbool.h>

typedef struct {
    int failure;     /* the errno that keeps the guard process from starting, or 0 */
    unsigned deaths; /* times that it ended unasked */
} GuardHealth;

/* These two can block. All take a descriptor of -1, which is a simulator's, and do nothing. */
void guard_watch(int descriptor, double braking_s);
void guard_release(int descriptor);

void guard_set_braking(int descriptor, double braking_s);
GuardHealth guard_health(int descriptor);
bool guard_has_shut_off(void);
