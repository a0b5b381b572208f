/* The guided calibration as a screen knows it: its steps, its actions, and the state it publishes.
 * It opens at the step in the command's `number`, which is the first, the check or the retake.
 *
 *   step       a CalibrationStep
 *   busy       a photo or a fit is under way
 *   repeating  photos are being taken on a timer
 *   news       {good, text}: what the last action came to
 *   views, tilted, covered (0 to 1), coverage (rows of view counts, top row first)
 *   table, empty   that photo has been taken
 *   needs_marks    the calibration leaves the board's place to a sheet of marks
 *   dyes       the tool is a felt tip, so it can ink marks
 *   marked     the board's first corner can be told by its colour
 *   ties       [[x, y], ...] so far; `near` is where the next is expected, or null
 *   verdict    lines of text; `warnings`, sentences
 *   previous   the date of the kept calibration, or null */
#pragma once

#define CALIBRATION_PROCEDURE "calibration"

typedef enum {
    CALIBRATION_STEP_VIEWS,
    CALIBRATION_STEP_TABLE,
    CALIBRATION_STEP_TIES,
    CALIBRATION_STEP_EMPTY,
    CALIBRATION_STEP_VERDICT,
    CALIBRATION_STEP_SAVED,
    /* These two stand apart from the rest. */
    CALIBRATION_STEP_CHECK,  /* measures the calibration in use */
    CALIBRATION_STEP_RETAKE, /* replaces its photo of the empty table */
    CALIBRATION_STEPS
} CalibrationStep;

enum {
    CALIBRATION_TIES = 4, /* the board's outermost inner corners, anticlockwise from the first */
    CALIBRATION_FEWEST_TIES = 3,
    CALIBRATION_ADVISED_VIEWS = 10,
    CALIBRATION_REPEAT_S = 5,
};

/* The names of COMMAND_PROCEDURE. */
#define CALIBRATION_PHOTO "photo"
#define CALIBRATION_REPEAT "repeat"
#define CALIBRATION_TIE "tie"
#define CALIBRATION_ANYWHERE "anywhere" /* goes on without corners; marks come later */
#define CALIBRATION_UNDO "undo"
#define CALIBRATION_NEXT "next"
#define CALIBRATION_BACK "back"
#define CALIBRATION_SAVE "save"
#define CALIBRATION_RESTORE "restore"
