/* Any bytes as a G-code file. What is accepted must be safe on the wire, must be accepted by the
 * simulated controller too, and must stay within the travel limits when it is traced. */
#include <stdint.h>
#include <string.h>

#include "format/gcode/gcode_read.h"
#include "sim/grbl/grbl.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static const TravelLimits limits = {{-50, -50, -50}, {50, 50, 50}};

static void check_within_limits(const GcodeMove *move)
{
    const double arc_slack_mm = 0.51; /* an arc's end may miss its circle by this much */
    for (int i = 0; i <= 8; i++) {
        double point[AXIS_COUNT];
        gcode_move_point(move, i / 8.0, point);
        for (int axis = 0; axis < AXIS_COUNT; axis++)
            if (!(fabs(point[axis]) <= limits.max_mm[axis] + arc_slack_mm))
                abort();
    }
}

static void check_on_simulator(const GcodeProgram *program)
{
    GrblSimOptions options = {.baud = 1000000,
                              .limits = limits,
                              .rate_mm_s = {1e4, 1e4, 1e4},
                              .acceleration_mm_s2 = 1e6,
                              .homed = true};
    GrblSim *sim = grbl_sim_create(&options);
    char heard[256];
    grbl_sim_advance(sim, 0);
    for (size_t i = 0; i < program->steps.count && i < 8; i++) {
        const char *line = gcode_step_text(program, i);
        grbl_sim_write(sim, line, strlen(line));
        grbl_sim_write(sim, "\n", 1);
        grbl_sim_advance(sim, 0.05 * (double)(i + 1));
        heard[grbl_sim_read(sim, heard, sizeof heard - 1)] = '\0';
        if (strstr(heard, "error") || strstr(heard, "ALARM"))
            abort();
        if (!strstr(heard, "ok"))
            break;
    }
    grbl_sim_destroy(sim);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    GcodeContext open = gcode_open_context();
    GcodeContext known = {.limits = limits,
                          .machine.work_offset_mm = {-52, -52, -52}}; /* as the simulator's */
    GcodeProgram program;
    Error error;
    gcode_read((const char *)data, size, &open, &program, &error);
    gcode_program_free(&program);
    if (!gcode_read((const char *)data, size, &known, &program, &error))
        return 0;
    for (size_t i = 0; i < program.steps.count; i++) {
        const char *line = gcode_step_text(&program, i);
        if (strlen(line) > GCODE_MAX_LINE || line[strspn(line, "FGIJKLMNPRSTXYZ0123456789+-.")])
            abort();
        check_within_limits(&program.steps.items[i].move);
    }
    check_on_simulator(&program);
    gcode_program_free(&program);
    return 0;
}
