/* A controller on a simulated board, both on a clock that the test moves, with a tap on the wire
 * between them. */
#pragma once

#include "device/controller/controller.h"
#include "sim/grbl/grbl.h"

typedef struct {
    Settings settings;
    GrblSimOptions options;
    GrblSim *sim;
    const GrblSimTruth *truth;
    Controller *controller;
    ControllerStatus status; /* as of the last machine_*() call */
    Error error;
    Text wire; /* all that the controller has written */
    double now_s;
} Machine;

/* Two rings with corners, arcs and short lines; about 11 s. Ink is on for machine_job_ink_mm. */
extern const char machine_job[];
extern const double machine_job_ink_mm;
/* In a hold at the very end of an edge, GRBL runs the waiting M9 up to this much too soon. */
extern const double machine_early_shut_mm;

/* Default settings, then the INI text. Change `options`, then call machine_plug_in(). */
Machine *machine_prepare(const char *ini);
void machine_plug_in(Machine *machine);
/* Prepared, connected, homed and in its tank. */
Machine *machine_ready(const char *ini);
void machine_home(Machine *machine);
void machine_destroy(Machine *machine);

void machine_wait(Machine *machine, double seconds);
/* These fail the test if it does not come about. */
void machine_await(Machine *machine, ControllerState state);
void machine_await_rest(Machine *machine); /* idle or in alarm */
void machine_start(Machine *machine, const char *gcode);
void machine_run(Machine *machine, const char *gcode);

/* The longest time that ink flowed onto one spot. */
double longest_blot_s(const GrblSimTruth *truth);

extern const char machine_pneumatic[];
extern const char *const machine_firmwares[3]; /* INI text for each */

bool machine_can_run(Machine *machine, const char *gcode);
/* A console line that must be accepted, followed to its end. */
void machine_type(Machine *machine, const char *line);
/* Straight to the board, as another program would have sent it before panto started. */
void machine_preset(Machine *machine, const char *lines);
bool machine_has_said(Machine *machine, const char *part);
bool machine_warns(const Machine *machine, const char *part);
