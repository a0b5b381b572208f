/* Runs a whole program on a simulated controller of its own, as fast as the PC can, to learn how
 * long it takes and where its ink goes. */
#pragma once

#include "sim/grbl/grbl.h"

/* From the tank, tip lowered. Fails on a line that is refused, an alarm or an M0. `*sim` is set
 * either way and is the caller's to destroy; its truth's now_s is the time that the program took.
 */
bool grbl_sim_run(const Settings *settings, const char *gcode, GrblSim **sim, Error *error);
