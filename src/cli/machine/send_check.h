/* The part of `panto send` that needs no controller. */
#pragma once

#include "cli/command.h"
#include "device/controller/controller.h"

/* Checks the file, prints what was changed in it, and says which tool it is for. With --check it
 * also prints the verdict. */
bool send_check_file(const Invocation *call, const Text *gcode, ProgramTool *tool, Error *error);
