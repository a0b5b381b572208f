/* A toolpath as G-code that GRBL 1.1 and LinuxCNC both accept. */
#pragma once

#include "geometry/toolpath.h"
#include "settings/settings.h"

/* `title` is users' text for the first comment, or null. If `step_of_line` is given, it receives
 * for each line written (line 1 at index 0) the index of its step, or -1. Fails when a gcode.*
 * setting is not plain G-code. Coordinates have four decimals, and arcs are checked after that
 * rounding. */
bool gcode_write(const Toolpath *path, const Settings *settings, const char *title, Text *program,
                 Ints *step_of_line, Error *error);
/* The lines of one action, each ending in LF. */
bool gcode_write_action(ToolAction action, const Settings *settings, Text *lines, Error *error);
