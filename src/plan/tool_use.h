/* What tracing and cutting have in common: a tool that works on some moves and must not on others.
 */
#pragma once

#include "geometry/toolpath.h"
#include "settings/settings.h"

/* Checks that `on` is in force for every working move, and `off` for every other and at the end.
 * The tool's state at the start is not known, so `off` must come before the first move. */
bool verify_tool_use(const Toolpath *path, ToolAction on, ToolAction off, Error *error);

/* Refuses gcode.beam_on unless it uses M4: under M3 a laser burns on when the motion stops. */
bool verify_beam_lines(const Settings *settings, Error *error);

/* For a dry run: takes out every action that lowers, opens, spins or fires. */
void toolpath_disarm(Toolpath *path);

/* The length of the working moves, or of the others. */
double toolpath_length_mm(const Toolpath *path, bool working);
