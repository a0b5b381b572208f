/* A job's own speed for the spindle or the tip, laid over the machine's lines for starting it. */
#pragma once

#include "format/gcode/gcode_write.h"

/* As gcode_write(), with `rpm` in place of the S word of gcode.spin_on, or added to its first line
 * if it has none. An `rpm` of 0 leaves the setting as it is. */
bool gcode_write_at_speed(const Toolpath *path, const Settings *settings, int rpm,
                          const char *title, Text *program, Error *error);
