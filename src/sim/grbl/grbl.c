/* The simulator's life, its clock and its faults. */
#include <string.h>

#include "format/gcode/gcode_tool.h"
#include "sim/grbl/grbl_board.h"

static const double tick_s = 0.001;

GrblSimOptions grbl_sim_options(const Settings *settings)
{
    GcodeTool tool;
    gcode_tool(settings, &tool, NULL);
    const char *firmware = settings->simulator.firmware;
    GrblSimOptions options = {.firmware = strcmp(firmware, "grblhal") == 0   ? GRBL_SIM_GRBLHAL
                                          : strcmp(firmware, "fluidnc") == 0 ? GRBL_SIM_FLUIDNC
                                                                             : GRBL_SIM_GRBL,
                              .baud = settings->machine.baud,
                              .limits = travel_limits(settings),
                              .acceleration_mm_s2 = settings->machine.acceleration_mm_s2,
                              .junction_mm = 0.01,
                              .start_mm = {settings->machine.home_x_mm, settings->machine.home_y_mm,
                                           tool.lifts_with_z ? tool.down_z_mm : 0},
                              .homed = settings->simulator.homed,
                              .laser_mode = settings->machine.laser};
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        options.rate_mm_s[axis] = settings->machine.travel_mm_s;
        options.start_mm[axis] =
            clamp(options.start_mm[axis], options.limits.min_mm[axis], options.limits.max_mm[axis]);
    }
    return options;
}

GrblSim *grbl_sim_create(const GrblSimOptions *options)
{
    GrblSim *sim = NEW(GrblSim, 1);
    sim->options = *options;
    sim->planner.capacity = options->firmware == GRBL_SIM_GRBLHAL ? PLANNER_MOST_BLOCKS : 15;
    board_default_settings(sim);
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        sim->true_zero_mm[axis] = sim->stored_mm[0][axis];
        sim->planner.position_mm[axis] = options->start_mm[axis] + sim->true_zero_mm[axis];
        sim->truth.position_mm[axis] = options->start_mm[axis];
    }
    if (options->factory_settings)
        board_factory_settings(sim);
    if (options->homed)
        board_finish_boot(sim);
    else
        board_power_on(sim);
    return sim;
}

void grbl_sim_destroy(GrblSim *sim)
{
    if (sim)
        ARRAY_FREE(&sim->truth.marks);
    free(sim);
}

static void tick(GrblSim *sim)
{
    sim->truth.now_s += tick_s;
    board_carry_bytes(sim, tick_s);
    board_serve_requests(sim);
    board_work(sim);
    board_move(sim, tick_s);
}

void grbl_sim_advance(GrblSim *sim, double now_s)
{
    if (!sim->clock_set) {
        sim->busy_until_s += now_s;
        sim->deaf_until_s += now_s;
        sim->truth.now_s = now_s;
        sim->clock_set = true;
    }
    while (sim->truth.now_s + tick_s / 2 <= now_s)
        tick(sim);
}

void grbl_sim_inject(GrblSim *sim, GrblFault fault)
{
    sim->faults[fault] = true;
    if (fault == GRBL_FAULT_HANG_UP) {
        sim->port_lost = true;
        sim->to_board.count = sim->at_host.count = 0;
    } else if (fault == GRBL_FAULT_LIMIT_SWITCH) {
        board_critical_alarm(sim, 1);
    } else if (fault == GRBL_FAULT_RESET_BUTTON) {
        board_reset(sim);
    } else if (fault == GRBL_FAULT_BROWN_OUT) {
        board_power_on(sim);
    } else if (fault == GRBL_FAULT_EMERGENCY_STOP) {
        board_emergency_stop(sim);
    } else if (fault == GRBL_FAULT_SECOND_SENDER) {
        sim->g92_mm[AXIS_X] += 20;
        sim->g92_mm[AXIS_Z] -= 3;
        sim->session.modes.position_mm[AXIS_X] -= 20;
        sim->session.modes.position_mm[AXIS_Z] += 3;
        sim->session.reports_to_offset = 0;
    }
    sim->session.any_request = true;
    sim->session.requests[0x84] |= fault == GRBL_FAULT_DOOR;
    sim->session.requests['!'] |= fault == GRBL_FAULT_HOLD_BUTTON;
    sim->session.requests['~'] |= fault == GRBL_FAULT_START_BUTTON;
}

void grbl_sim_repair(GrblSim *sim)
{
    for (int fault = 0; fault < GRBL_FAULT_COUNT; fault++)
        sim->faults[fault] = false;
}

const GrblSimTruth *grbl_sim_truth(const GrblSim *sim)
{
    return &sim->truth;
}

void grbl_sim_wipe_ink(GrblSim *sim)
{
    sim->truth.marks.count = 0;
    sim->mark_open = false;
}
