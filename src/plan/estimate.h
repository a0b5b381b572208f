/* How long a toolpath takes, by the rules of GRBL's planner: constant acceleration, a speed limit
 * at each corner, arcs as chords, a short look-ahead, and a halt for each tool action. */
#pragma once

#include "geometry/toolpath.h"
#include "settings/settings.h"

double estimate_seconds(const Toolpath *path, const Settings *settings);
/* The same, and adds the time at which each step ends to `step_ends_s`, unless that is null. */
double estimate_timeline(const Toolpath *path, const Settings *settings, Doubles *step_ends_s);
/* What the gcode.* lines of an action take at least: their dwells, and their moves along Z. */
double estimate_action_s(ToolAction action, const Settings *settings);
/* What a step takes at least, however fast it is entered and left. */
double estimate_least_s(const Step *step, Vec3 from, const Settings *settings);
