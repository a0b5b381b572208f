/* How far a program has really run. An `ok` says only that a line was planned, so the reported
 * position is matched against the planned lines, and where the path crosses itself the earliest
 * match wins.
 *
 * GRBL reads its step counts while the motors change them, so now and then a report taken in motion
 * is 256 steps out. Such a report therefore counts only once the next one bears it out. */
#pragma once

#include "device/controller/controller.h"
#include "format/gcode/gcode_read.h"

typedef struct {
    size_t step;
    double share;
} ProgramPlace;

typedef struct {
    const GcodeProgram *program;
    GcodeOutputs ink;
    ProgramPlace reached, claimed; /* claimed: by the last report, not yet borne out */
    double path_before_mm, inked_before_mm;
    size_t finished; /* steps that an acknowledged wait proves to be over */
    size_t planned;  /* no step from this one on can have started */
    bool was_astray;
} GrblProgress;

typedef enum { PATH_FOLLOWED, PATH_IN_DOUBT, PATH_LEFT } PathVerdict;

/* With only the two totals filled in. It takes as long as the program is. */
ProgramProgress grbl_progress_totals(const GcodeProgram *program, GcodeOutputs ink);
GrblProgress grbl_progress_start(const GcodeProgram *program, GcodeOutputs ink);
void grbl_progress_acknowledge(GrblProgress *progress, size_t step);

/* Moves on to a reported position, unless it is more than `astray_mm` from the path. */
PathVerdict grbl_progress_locate(GrblProgress *progress, const double position_mm[AXIS_COUNT],
                                 bool in_motion, double noise_mm, double astray_mm);
void grbl_progress_finish(GrblProgress *progress);
void grbl_progress_show(const GrblProgress *progress, ProgramProgress *shown);
