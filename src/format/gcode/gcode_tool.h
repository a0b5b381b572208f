/* What the gcode.* settings say about the tool: which of the controller's axes and outputs lift the
 * tip and open the ink. */
#pragma once

#include "format/gcode/gcode_read.h"
#include "settings/settings.h"

typedef struct {
    bool lifts_with_z;
    double up_z_mm, down_z_mm;
    GcodeOutputs up, down; /* as each action leaves them */
    bool lifts_with_speed; /* a servo on the spindle's output */
    /* The first line in which the two actions differ, cleaned. */
    char up_line[GCODE_MAX_LINE + 1], down_line[GCODE_MAX_LINE + 1];
    GcodeOutputs ink;
    bool ink_unreachable; /* it is on an output that no real-time byte can shut */
} GcodeTool;

bool gcode_tool(const Settings *settings, GcodeTool *tool, Error *error);

TravelLimits travel_limits(const Settings *settings);
/* For a file that is to run on this machine: its limits, translation, and no known position. */
GcodeContext gcode_file_context(const Settings *settings);
