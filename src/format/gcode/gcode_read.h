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
    bool translates;  /* what was written for other controllers: M6, G64, $H and the like */
    double spin_up_s; /* after a tool change */
    /* FluidNC notes an M8 or M9 before it waits for the motion ahead. A hold during that wait would
     * toggle the valve the wrong way, so a G4 P0 goes first and does the waiting. */
    bool waits_before_valves;
} GcodeContext;

/* One line to send. Several can come from one line of the text. */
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
    bool changes_tool; /* the pause stands for an M6 */
    int tool;          /* its T word, or GCODE_ABSENT */
} GcodeStep;

/* What was changed in translating, and is worth telling. */
typedef enum {
    NOTE_BLENDING,
    NOTE_OPTIONAL_STOP,
    NOTE_TOOL_CHANGE,
    NOTE_TOOL_TABLE,
    NOTE_SYSTEM_COMMAND,
    NOTE_LASER_MODE,
    NOTE_PARKING,
    GCODE_NOTE_COUNT
} GcodeNote;

typedef enum { LASER_MODE_EITHER, LASER_MODE_ON, LASER_MODE_OFF } GcodeLaserMode;

typedef struct {
    ARRAY(GcodeStep) steps;
    Text text;
    GcodeModes end;
    unsigned noted_lines[GCODE_NOTE_COUNT]; /* the first of each kind, or 0 */
    GcodeLaserMode laser_mode;              /* that its own $32 line asks for */
    unsigned unanchored_line; /* the first that is measured from an unknown position, or 0 */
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

const char *gcode_note_text(GcodeNote note);
/* What a step that pauses is waiting for, in whole sentences. */
void gcode_pause_reason(const GcodeStep *step, char *text, size_t size);
