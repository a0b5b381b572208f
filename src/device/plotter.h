/* Streams RML-1 to a Roland machine. It acknowledges nothing, and holds the link back by flow
 * control while its buffer is full, so "sent" is all that can be known. */
#pragma once

#include <signal.h>

#include "base/clock.h"
#include "base/progress.h"
#include "base/text.h"
#include "device/link.h"

typedef struct {
    Clock *clock;
    double stall_s; /* how long the machine may take nothing */
    const Progress *progress;
    const volatile sig_atomic_t *stop; /* may be null */
} PlotterOptions;

/* The link is open, and each command ends in a semicolon. Returns once the last byte has left. On
 * a stop it ends the command under way, then lifts the tool and turns the spindle off. */
bool plotter_send(Link *link, const Text *commands, const PlotterOptions *options, Error *error);
