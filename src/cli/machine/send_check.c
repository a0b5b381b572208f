#include "cli/machine/send_check.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "format/gcode/gcode_tool.h"
#include "sim/grbl/grbl.h"

/* M4 marks a laser's program, unless this machine uses it to lift the tip. */
static ProgramTool tool_of(const GcodeProgram *program, const GcodeTool *tool,
                           const Settings *settings)
{
    bool lifts_with_m4 =
        tool->up.spindle == SPINDLE_REVERSE || tool->down.spindle == SPINDLE_REVERSE;
    for (size_t i = 0; i < program->steps.count && !lifts_with_m4; i++)
        if (program->steps.items[i].outputs.spindle == SPINDLE_REVERSE)
            return PROGRAM_FOR_LASER;
    return settings->machine.laser ? PROGRAM_FOR_LASER : PROGRAM_FOR_ANY_TOOL;
}

static bool check_needs_nobody(const GcodeProgram *program, Error *error)
{
    for (size_t i = 0; i < program->steps.count; i++) {
        const GcodeStep *step = &program->steps.items[i];
        if (step->pauses)
            return FAIL(error,
                        step->changes_tool
                            ? "Send it from a terminal, or put the tool in and remove the M6."
                            : "Send it from a terminal, or remove the M0.",
                        "line %u pauses, and there is nobody to ask when to go on", step->line);
    }
    return true;
}

/* Where a run would begin. That is known for the simulator. A real machine is homed first, which
 * leaves it at the top of its travel and, as a rule, beside its parking place. */
static void expect_start(const Settings *settings, double start_mm[AXIS_COUNT])
{
    GrblSimOptions simulated = grbl_sim_options(settings);
    const char *port = settings->machine.port;
    bool real = port[0] && strcmp(port, "simulator") != 0;
    memcpy(start_mm, simulated.start_mm, sizeof simulated.start_mm);
    if (real || !simulated.homed)
        start_mm[AXIS_Z] = simulated.limits.max_mm[AXIS_Z];
    if (!real && !simulated.homed) {
        start_mm[AXIS_X] = simulated.limits.min_mm[AXIS_X];
        start_mm[AXIS_Y] = simulated.limits.min_mm[AXIS_Y];
    }
}

/* A run reads the file again from where the machine stands, so --check does the like. */
static bool check_from_start(const Settings *settings, const Text *gcode, unsigned unanchored_line,
                             Error *error)
{
    GcodeContext context = gcode_file_context(settings);
    double *start = context.start.position_mm;
    expect_start(settings, start);
    GcodeProgram program;
    bool ok = gcode_read(text_string(gcode), gcode->size, &context, &program, error);
    gcode_program_free(&program);
    if (!ok)
        error_prefix(error, "starting from X%g Y%g Z%g", start[AXIS_X], start[AXIS_Y],
                     start[AXIS_Z]);
    else if (unanchored_line)
        printf("The file passes every check that needs no controller, if the tool starts at X%g "
               "Y%g Z%g.\nLine %u is measured from where the tool stands, so a run checks it again "
               "from there.\n",
               start[AXIS_X], start[AXIS_Y], start[AXIS_Z], unanchored_line);
    else
        puts("The file passes every check that needs no controller.");
    return ok;
}

bool send_check_file(const Invocation *call, const Text *gcode, ProgramTool *tool, Error *error)
{
    const Settings *settings = call->settings;
    GcodeContext context = gcode_file_context(settings);
    GcodeTool actions;
    GcodeProgram program;
    if (!gcode_tool(settings, &actions, error))
        return false;
    bool only_check = cli_option(call, "--check");
    bool ok = gcode_read(text_string(gcode), gcode->size, &context, &program, error) &&
              (only_check || isatty(STDIN_FILENO) || check_needs_nobody(&program, error));
    *tool = tool_of(&program, &actions, settings);
    gcode_program_free(&program);
    for (GcodeNote note = 0; ok && note < GCODE_NOTE_COUNT; note++)
        if (program.noted_lines[note])
            printf("Line %u: %s.\n", program.noted_lines[note], gcode_note_text(note));
    ok = ok && (!only_check || check_from_start(settings, gcode, program.unanchored_line, error));
    if (!ok)
        error_prefix(error, "%s", call->words.items[0]);
    return ok;
}
