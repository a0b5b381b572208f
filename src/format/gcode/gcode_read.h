/* Reads a whole G-code program, ours or another program's, into checked steps that are ready to
 * stream. The first line that the controller would refuse, that leaves the travel limits, or whose
 * path cannot be foreseen, is named. */
#pragma once

#include "base/array.h"
#include "base/text.h"
#include "format/gcode/gcode_block.h"

typedef struct {
    double min_mm[AXIS_COUNT], max_mm[AXIS_COUNT];
} TravelLimits;

typedef struct {
    GcodeModes start;
    GcodeMachine machine;
    TravelLimits limits;
} GcodeContext;

/* One line that does something. */
typedef struct {
    GcodeMove move;   /* from and to are the same when it does not move */
    double length_mm; /* of the move */
    double feed_mm_s, dwell_s;
    unsigned line;        /* in the text, from 1 */
    unsigned text_offset; /* see gcode_step_text() */
    GcodeOutputs outputs; /* during the move */
    bool rapid;
    bool drains;       /* all earlier steps are finished when this one is acknowledged */
    bool pauses, ends; /* M0; M2 or M30 */
} GcodeStep;

typedef struct {
    ARRAY(GcodeStep) steps;
    Text text;
    GcodeModes end;
} GcodeProgram;

/* No limits, an unknown position and any dialect. Whatever depends on the unknown is not checked,
 * so a program is read again, in the machine's real context, before it runs. */
GcodeContext gcode_open_context(void);

/* The text need not end in a NUL. On failure the program is left empty. */
bool gcode_read(const char *text, size_t size, const GcodeContext *context, GcodeProgram *program,
                Error *error);
void gcode_program_free(GcodeProgram *program);

/* The step as it is sent: capitals, no blanks, no comments, no line end. */
const char *gcode_step_text(const GcodeProgram *program, size_t step);
