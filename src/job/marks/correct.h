/* How a program allows for the correction. Paths are planned in true millimetres on the table,
 * while the tank, the travel limits and the program's numbers are commanded coordinates. */
#pragma once

#include "vision/calibration/correction.h"

/* Moves the tank and the travel limits to where they really are, for planning and for a job's
 * verifier. Never write a program, or check its limits, with the result. */
void correct_settings(const Correction *correction, Settings *settings);

/* `commanded` is the program that follows `planned` on the real machine, checked for its form and
 * against the limits of `given`, the settings before correct_settings(). `reached` is where that
 * program takes the tool, worked out from it alone, for the job's verifier. Without a correction
 * both are copies. Free both either way. */
bool correct_path(const Correction *correction, const Settings *given, const Toolpath *planned,
                  Toolpath *commanded, Toolpath *reached, Error *error);
