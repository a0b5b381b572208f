/* How far a program has really run. An `ok` says only that a line was planned, so the reported
 * position is matched against the planned lines, and where the path crosses itself the earliest
 * match wins. */
#pragma once

#include "device/controller.h"
#include "format/gcode_read.h"

typedef struct {
    const GcodeProgram *program;
    GcodeOutputs ink;
    size_t step; /* being executed */
    double share;
    double path_before_mm, inked_before_mm;
    size_t finished; /* steps that an acknowledged wait proves to be over */
    size_t planned;  /* no step from this one on can have started */
} GrblProgress;

/* Also fills in the totals. */
GrblProgress grbl_progress_start(const GcodeProgram *program, GcodeOutputs ink,
                                 ProgramProgress *shown);
void grbl_progress_acknowledge(GrblProgress *progress, size_t step);

/* Moves on to the position, and returns how far that is from the path. Beyond `astray_mm` nothing
 * is moved on. */
double grbl_progress_locate(GrblProgress *progress, const double position_mm[AXIS_COUNT],
                            double noise_mm, double astray_mm);
void grbl_progress_finish(GrblProgress *progress);
void grbl_progress_show(const GrblProgress *progress, ProgramProgress *shown);
