/* The lines that GRBL 1.1, grblHAL and FluidNC send. Parsing is strict, because line noise must
 * never pass for an `ok` or a position. */
#pragma once

#include <stddef.h>

#include "format/gcode/gcode_move.h"

/* The real-time bytes, which act at once. */
enum { BYTE_HOLD = '!', BYTE_RESUME = '~', BYTE_RESET = 0x18, BYTE_JOG_CANCEL = 0x85 };
enum { BYTE_SPINDLE = 0x9E, BYTE_FLOOD = 0xA0, BYTE_MIST = 0xA1 };

typedef enum {
    REPLY_GARBAGE,
    REPLY_EMPTY,
    REPLY_OK,
    REPLY_ERROR,
    REPLY_ALARM,
    REPLY_GREETING,
    REPLY_REPORT,
    REPLY_TEXT /* [...], $n=... and the echo of a start-up line */
} ReplyKind;

typedef enum {
    GRBL_IDLE,
    GRBL_RUN,
    GRBL_JOG,
    GRBL_BRAKING, /* Hold:1 */
    GRBL_HELD,    /* Hold:0 */
    GRBL_DOOR_MOVING,
    GRBL_DOOR_OPEN,
    GRBL_DOOR_SHUT,
    GRBL_HOME,
    GRBL_ALARM,
    GRBL_OTHER /* check mode, asleep, or changing a tool */
} GrblState;

/* What is switched on. */
typedef struct {
    bool spindle, flood, mist;
} GrblOutputs;

/* Lengths are in the controller's reporting unit, which $13 sets. */
typedef struct {
    GrblState state;
    double position[AXIS_COUNT];
    bool work_frame; /* WPos rather than MPos */
    bool has_offset;
    double offset[AXIS_COUNT];
    double feed_per_min;
    int feed_percent; /* 0 when absent */
    bool has_outputs;
    GrblOutputs outputs;
    char switches[16];
    bool emergency; /* the emergency stop is pressed, or a motor reports a fault */
} GrblReport;

typedef struct {
    ReplyKind kind;
    int code; /* of an error or an alarm */
    GrblReport report;
} GrblReply;

/* The line is without its end, and is followed by a NUL. */
GrblReply grbl_parse_reply(const char *line, size_t size);

/* Reads numbers separated by commas, keeps the first `wanted`, and returns how many there were. */
int grbl_parse_numbers(const char **cursor, double *values, int wanted);
