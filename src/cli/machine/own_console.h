/* The screen on the machine's own console, as the service runs it. That console always shows either
 * a screen with a working stop, or the reason why there is none. */
#pragma once

#include "cli/command.h"

/* Returns only when told to end, or when the terminal is lost or unusable. */
bool own_console_run(const Invocation *call, Error *error);
