/* Measuring the machine with inked marks, as a screen knows it: its steps, its actions, and the
 * state that it publishes. It needs a calibrated camera.
 *
 *   step       a MarksStep
 *   busy       a photo or its measurement is under way
 *   news       {good, text}: what the last action came to
 *   corrected  a correction is in use, so the next sheet checks it
 *   program    a line about the program; empty when there is none, and `news` says why
 *   report     lines of text about the measured sheet
 *   judged     that sheet checked the correction: miss_mm is its verdict, and `passed` says
 *              whether that is within tolerance */
#pragma once

#define MARKS_PROCEDURE "marks"

typedef enum {
    MARKS_STEP_SHEET,  /* a new sheet is to be laid */
    MARKS_STEP_INKING, /* the photo follows by itself */
    MARKS_STEP_PHOTO,
    MARKS_STEP_RESULT,
    MARKS_STEPS
} MarksStep;

/* The names of COMMAND_PROCEDURE. Only the first moves the machine. */
#define MARKS_INK "ink"
#define MARKS_PHOTO "photo"
#define MARKS_SAVE "save"
#define MARKS_AGAIN "again" /* back to a new sheet */
