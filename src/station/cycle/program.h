/* A G-code program as the station follows it. Progress is measured on the very text that the
 * controller runs, so it means the same for a planned job, for a file, and after a power cut. */
#pragma once

#include "format/gcode/gcode_read.h"
#include "geometry/camera/machine_map.h"
#include "geometry/shape.h"
#include "settings/settings.h"
#include "station/store/store.h"

typedef struct {
    Text gcode;
    GcodeProgram read;
    MachineMap map;
    bool inks;
    Doubles seconds_before, work_mm_before; /* for each step, and then for the end */
    Box work_bounds;
    double highest_z_mm; /* NAN when it never moves Z */
} Program;

/* Reads program->gcode, as if from the tank, and fills in the rest. */
bool program_read(Program *program, const Settings *settings, Error *error);
void program_free(Program *program);

/* Where on the table the tool is, `share` of the way through the step. */
Vec3 program_point(const Program *program, const GcodeStep *step, double share);
/* A move that lays ink or, in a program without ink, any move but a rapid. */
bool program_step_works(const Program *program, size_t step);
/* The first step that is not finished, and how much of it is. */
size_t program_step_at(const Program *program, Checkpoint reached, double *share);
/* Of seconds_before or work_mm_before. */
double program_amount_at(const Program *program, const Doubles *before, Checkpoint reached);
/* Adds the paths along which ink has been laid. */
void program_inked_lines(const Program *program, Checkpoint reached, Polylines *lines);
/* Likewise for a program that cuts on every move but a rapid. */
void program_cut_lines(const Program *program, Checkpoint reached, Polylines *lines);
/* The same program with its valves left shut. */
void program_write_without_ink(const Program *program, Text *gcode);

/* How many straight pieces keep within `tolerance_mm` of the step; 0 if its ends are not known. */
int program_step_pieces(const GcodeStep *step, double tolerance_mm);
