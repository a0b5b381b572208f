/* One line of G-code taken apart into its words, by the rules of GRBL 1.1. */
#pragma once

#include <math.h>
#include <stdbool.h>

/* GRBL's own numbers, so that the simulator answers with them and one table explains them. */
typedef enum {
    GCODE_OK = 0,
    GCODE_NO_LETTER = 1,
    GCODE_BAD_NUMBER = 2,
    GCODE_BAD_SYSTEM_COMMAND = 3,
    GCODE_NEGATIVE = 4,
    GCODE_HOMING_DISABLED = 5,
    GCODE_PULSE_TOO_SHORT = 6,
    GCODE_EEPROM_BLANK = 7,
    GCODE_NOT_IDLE = 8,
    GCODE_LOCKED = 9,
    GCODE_NEEDS_HOMING_ENABLED = 10,
    GCODE_LINE_TOO_LONG = 11,
    GCODE_DOOR_OPEN = 13,
    GCODE_JOG_TOO_FAR = 15,
    GCODE_BAD_JOG = 16,
    GCODE_UNSUPPORTED = 20,
    GCODE_GROUP_TWICE = 21,
    GCODE_NO_FEED = 22,
    GCODE_NOT_WHOLE = 23,
    GCODE_AXES_CLAIMED_TWICE = 24,
    GCODE_WORD_TWICE = 25,
    GCODE_NO_AXES = 26,
    GCODE_BAD_LINE_NUMBER = 27,
    GCODE_VALUE_MISSING = 28,
    GCODE_BAD_SYSTEM = 29,
    GCODE_G53_NEEDS_LINE = 30,
    GCODE_AXES_WITHOUT_MOTION = 31,
    GCODE_ARC_WITHOUT_END = 32,
    GCODE_BAD_TARGET = 33,
    GCODE_RADIUS_TOO_SMALL = 34,
    GCODE_ARC_WITHOUT_CENTRE = 35,
    GCODE_UNUSED_WORD = 36,
    GCODE_BAD_TOOL_AXIS = 37,
    GCODE_BAD_TOOL = 38,
} GcodeStatus;

/* A line holds at most one command of each group. */
typedef enum {
    GROUP_ONE_SHOT,
    GROUP_MOTION,
    GROUP_PLANE,
    GROUP_DISTANCE,
    GROUP_ARC_DISTANCE,
    GROUP_FEED_MODE,
    GROUP_UNITS,
    GROUP_CUTTER_RADIUS,
    GROUP_TOOL_LENGTH,
    GROUP_SYSTEM,
    GROUP_PATH_MODE,
    GROUP_FLOW,
    GROUP_SPINDLE,
    GROUP_COOLANT,
    GROUP_AUXILIARY,
    GROUP_COUNT
} GcodeGroup;

/* Commands are kept as ten times their number: G28.1 is 281. */
enum { GCODE_ABSENT = -1, GCODE_MAX_LINE = 79 };

/* What a controller takes beyond plain GRBL. */
typedef struct {
    bool mist;      /* M7 */
    bool auxiliary; /* M62 to M65, M67 and M68 */
} GcodeDialect;

typedef struct {
    int commands[GROUP_COUNT];
    double values[26]; /* by letter; NAN where absent */
    bool axes_claimed; /* by a command on this line */
} GcodeWords;

/* The line is in capitals, without blanks or comments. */
GcodeStatus gcode_split(const char *line, GcodeDialect dialect, GcodeWords *words);

/* Reads a sign, digits and at most one point, and advances. */
bool gcode_number(const char **cursor, double *value);

static inline double gcode_value(const GcodeWords *words, char letter)
{
    return words->values[letter - 'A'];
}

static inline bool gcode_has(const GcodeWords *words, char letter)
{
    return !isnan(gcode_value(words, letter));
}

static inline bool gcode_sets_analogue_output(const GcodeWords *words)
{
    return words->commands[GROUP_AUXILIARY] == 670 || words->commands[GROUP_AUXILIARY] == 680;
}
