/* The station's screen. It draws snapshots and sends commands, and knows no device. */
#pragma once

#include "base/error.h"
#include "settings/settings.h"
#include "station/protocol/client.h"

/* Runs on standard input and output until the person quits or the terminal is lost (true), or the
 * terminal is unusable or the station has gone (false). The terminal is restored on return.
 * With `stays_open` nobody can quit. */
bool tui_run(StationClient *client, const Settings *settings, bool stays_open, Error *error);

/* Shows why there is no station, and calls `try_again` every few seconds until it returns true. It
 * leaves the next reason in `error`. False if the terminal is lost or unusable. */
bool tui_show_fault(const Settings *settings, bool (*try_again)(void *context, Error *error),
                    void *context, Error *error);

/* Gives the terminal back to the shell. Safe in a signal handler, and when no screen is open. */
void tui_restore_terminal(void);
