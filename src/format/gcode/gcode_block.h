/* What one line of G-code means, given the modes that earlier lines left. The file checker and the
 * simulated controller both read through this, so a checked line is one that GRBL accepts. */
#pragma once

#include "format/gcode/gcode_move.h"
#include "format/gcode/gcode_words.h"

typedef enum { SPINDLE_OFF, SPINDLE_FORWARD, SPINDLE_REVERSE } Spindle; /* M5, M3, M4 */

typedef struct {
    Spindle spindle;
    bool flood, mist; /* M8, M7 */
} GcodeOutputs;

enum { MOTION_RAPID = 0, MOTION_LINE = 10, MOTION_CLOCKWISE = 20, MOTION_ANTICLOCKWISE = 30 };
enum { MOTION_NONE = 800 };

/* All zero is the state after a reset. */
typedef struct {
    int motion;
    Axis plane; /* its first axis */
    bool inches, relative, inverse_time;
    int system; /* 0 for G54 */
    GcodeOutputs outputs;
    double feed_mm_min, spindle_rpm;
    double position_mm[AXIS_COUNT]; /* work coordinates */
} GcodeModes;

/* What the controller stores, in machine coordinates; NAN where it is not known. */
typedef struct {
    double work_offset_mm[AXIS_COUNT];
    double parking_mm[2][AXIS_COUNT]; /* G28, G30 */
    GcodeDialect dialect;
    bool laser_mode;
} GcodeMachine;

typedef struct {
    GcodeWords words;
    GcodeModes modes; /* after the line, except that M2 has yet to reset them */
    bool moves, rapid;
    GcodeMove move;
    double feed_mm_s;
    bool detours; /* G28 and G30 go by way of move.from */
    bool drains;  /* motion comes to rest before the line acts */
    double dwell_s;
    bool pauses, ends; /* M0; M2 or M30 */
} GcodeBlock;

GcodeStatus gcode_interpret(const char *line, const GcodeModes *before, const GcodeMachine *machine,
                            GcodeBlock *block);
/* The part of a jog command after "$J=". Of the resulting modes only the position lasts. */
GcodeStatus gcode_interpret_jog(const char *line, const GcodeModes *before,
                                const GcodeMachine *machine, GcodeBlock *block);
/* How much an arc's two radii may differ before GRBL refuses it. */
double gcode_arc_mismatch_mm(double radius_mm);
/* What M2 and M30 do to the modes. */
void gcode_end_program(GcodeModes *modes);

/* A status or an error number of the controller's, in plain words. */
const char *gcode_status_cause(int status);
const char *gcode_status_remedy(int status);
