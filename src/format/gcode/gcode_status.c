/* GRBL's error numbers in plain words, for refused lines of a file and for a controller's replies.
 */
#include "format/gcode/gcode_block.h"

static const char correct_line[] = "Correct the line, or export the program again for GRBL.";

static const struct {
    const char *cause, *remedy;
} explanations[] = {
    [1] = {"a word does not start with a letter",
           "Write decimals with a point, and put remarks in brackets or after a semicolon."},
    [2] = {"a letter has no number after it", correct_line},
    [3] = {"the controller does not know this $ command", "Send $ to list the commands."},
    [4] = {"a value that must be positive is negative", correct_line},
    [5] = {"homing is switched off in the controller", "Fit homing switches and set $22=1."},
    [6] = {"the step pulse is too short", "Set $0 to 3 or more."},
    [7] = {"the controller's stored settings were blank or damaged, so it took its defaults",
           "Enter the machine's $ settings again before moving it."},
    [8] = {"this command works only while the machine is idle", "Wait, or stop the machine."},
    [9] = {"the controller is locked by an alarm or a jog", "Home or unlock the machine."},
    [10] = {"soft limits need homing", "Set $22=1 before $20=1."},
    [11] = {"the line is longer than 79 characters, without its blanks and comments",
            "Split the line, or export the program with fewer decimals."},
    [12] = {"the setting asks for more steps a second than the controller can make",
            "Lower the axis's top rate or its steps per mm."},
    [13] = {"the safety door is open", "Close the door, then unlock the machine."},
    [14] = {"the text is too long for the controller to store", "Shorten it."},
    [15] = {"the jog would leave the controller's travel",
            "Jog the other way, and make the limits in [machine] agree with $130 to $132."},
    [16] = {"the jog command is malformed", "Use $J= with axes, F and at most G20, G53 or G91."},
    [17] = {"this controller was built without laser mode", "Flash it with variable spindle on."},
    [20] = {"the controller does not support a command or letter on this line",
            "Remove it, or export the program again for GRBL."},
    [21] = {"the line has two commands that exclude each other", "Put them on separate lines."},
    [22] = {"a feed move has no feed rate", "Give an F word on or before this line."},
    [23] = {"a command's number must be whole", correct_line},
    [24] = {"two commands on the line both want the axis words", "Put them on separate lines."},
    [25] = {"a letter comes twice on the line", correct_line},
    [26] = {"the command needs X, Y or Z", "Give the end point, also for a full circle."},
    [27] = {"the line number is too large", "Export the program without line numbers."},
    [28] = {"the command lacks its P or L value", "For a dwell, write G4 P and the seconds."},
    [29] = {"there is no such coordinate system", "Use P1, which is G54."},
    [30] = {"G53 works only with G0 or G1", correct_line},
    [31] = {"there are coordinates but no kind of move", "Start the line with G0 or G1."},
    [32] = {"the arc has no end point in its plane", correct_line},
    [33] = {"the arc's start and end are not the same distance from its centre",
            "Export it with more decimals and with I and J measured from the start, or as lines."},
    [34] = {"the arc's radius is too small to reach its end point", correct_line},
    [35] = {"the arc has no centre in its plane", "Give I and J, or R."},
    [36] = {"the line has a value that none of its commands uses", correct_line},
    [37] = {"a tool length can be set only along Z", correct_line},
    [38] = {"the tool number is over 255", correct_line},
};

static bool is_known(int status)
{
    return status > 0 && status <= GCODE_BAD_TOOL && explanations[status].cause;
}

const char *gcode_status_cause(int status)
{
    return is_known(status) ? explanations[status].cause
                            : "the controller gave an error that plain GRBL does not have";
}

const char *gcode_status_remedy(int status)
{
    return is_known(status) ? explanations[status].remedy
                            : "Look the number up in the manual of the controller's firmware.";
}
