#include "sim/grbl/grbl_run.h"

#include <string.h>

#include "sim/grbl/grbl_board.h"

static bool feed(GrblSim *sim, const GcodeProgram *program, Error *error)
{
    size_t next = 0;
    const ByteQueue *received = &sim->session.received;
    while (next < program->steps.count || sim->to_board.count || received->count ||
           sim->task != TASK_READ || sim->planner.count) {
        while (next < program->steps.count) {
            const char *line = gcode_step_text(program, next);
            if (sim->to_board.count + received->count + strlen(line) >= board_receive_size(sim))
                break;
            grbl_sim_write(sim, line, strlen(line));
            grbl_sim_write(sim, "\n", 1);
            next++;
        }
        grbl_sim_advance(sim, sim->truth.now_s + 0.001);
        sim->at_host.count = 0;
        if (sim->state == BOARD_ALARM || sim->state == BOARD_HOLD)
            return FAIL(error, "Take out any M0, and keep within the travel limits.",
                        "the simulated controller stopped before the program's end");
    }
    return true;
}

bool grbl_sim_run(const Settings *settings, const char *gcode, GrblSim **sim, Error *error)
{
    GrblSimOptions options = grbl_sim_options(settings);
    options.homed = options.records_ink = true;
    *sim = grbl_sim_create(&options);
    grbl_sim_advance(*sim, 0);
    GcodeContext context = {
        .start = (*sim)->session.modes, .machine = board_machine(*sim), .limits = options.limits};
    GcodeProgram program;
    bool ok =
        gcode_read(gcode, strlen(gcode), &context, &program, error) && feed(*sim, &program, error);
    gcode_program_free(&program);
    return ok;
}
