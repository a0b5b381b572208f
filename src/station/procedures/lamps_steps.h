/* The photos for a relief under several lamps, as a screen knows them. COMMAND_PROCEDURE_OPEN's
 * number is how many lamps to measure from a ball first, or 0 to use those in relief.light. Nothing
 * here moves the machine. The published state:
 *
 *   step    a LampsStep
 *   lamps   how many there are
 *   taken   photos so far in this step
 *   busy    a photo or its measurement is under way
 *   news    {good, text}: what the last action came to
 *   report  lines of text about the measured lamps or heights
 *   file    the height map's full path, in the last step */
#pragma once

#define LAMPS_PROCEDURE "lamps"

typedef enum { LAMPS_STEP_BALL, LAMPS_STEP_OBJECT, LAMPS_STEP_DONE } LampsStep;

/* The names of COMMAND_PROCEDURE. */
#define LAMPS_PHOTO "photo"
#define LAMPS_UNDO "undo"   /* drops the last photo */
#define LAMPS_AGAIN "again" /* starts this step's photos afresh, or the next object's */
