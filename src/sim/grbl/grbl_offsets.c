/* The simulated board's coordinates: G54 to G59, G92, the tool length and the parking places. */
#include <string.h>

#include "sim/grbl/grbl_board.h"

GcodeMachine board_machine(const GrblSim *sim)
{
    bool extended = sim->options.firmware != GRBL_SIM_GRBL;
    GcodeMachine machine = {.dialect = {extended, extended},
                            .laser_mode = board_setting_on(sim, 32)};
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        machine.work_offset_mm[axis] = sim->stored_mm[sim->session.modes.system][axis] +
                                       sim->g92_mm[axis] +
                                       (axis == AXIS_Z ? sim->tool_length_mm : 0);
    memcpy(machine.parking_mm, sim->stored_mm[STORED_G28], sizeof machine.parking_mm[0]);
    memcpy(machine.parking_mm[1], sim->stored_mm[STORED_G30], sizeof machine.parking_mm[1]);
    return machine;
}

void board_sync_position(GrblSim *sim)
{
    GcodeMachine machine = board_machine(sim);
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        sim->session.modes.position_mm[axis] =
            sim->planner.position_mm[axis] - machine.work_offset_mm[axis];
}

bool board_line_changes_offsets(const GrblSim *sim)
{
    const GcodeBlock *block = &sim->session.block;
    int command = block->words.commands[GROUP_ONE_SHOT];
    return command == 100 || command == 281 || command == 301 || command >= 920 ||
           block->words.commands[GROUP_TOOL_LENGTH] != GCODE_ABSENT ||
           block->modes.system != sim->session.modes.system;
}

void board_change_offsets(GrblSim *sim)
{
    BoardSession *session = &sim->session;
    const GcodeWords *words = &session->block.words;
    int command = words->commands[GROUP_ONE_SHOT], system = session->modes.system;
    if (command == 100 && gcode_value(words, 'P') >= 1)
        system = (int)gcode_value(words, 'P') - 1;
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        double at = sim->planner.position_mm[axis], *shift = &sim->g92_mm[axis];
        double tool_mm = axis == AXIS_Z ? sim->tool_length_mm : 0;
        double value = gcode_value(words, AXIS_LETTERS[axis]) * (session->modes.inches ? 25.4 : 1);
        if (command == 100 && !isnan(value))
            sim->stored_mm[system][axis] =
                gcode_value(words, 'L') == 2 ? value : at - *shift - tool_mm - value;
        else if (command == 920 && !isnan(value))
            *shift = at - sim->stored_mm[system][axis] - tool_mm - value;
        else if (command == 921)
            *shift = 0;
        else if (command == 281 || command == 301)
            sim->stored_mm[command == 281 ? STORED_G28 : STORED_G30][axis] = at;
    }
    if (words->commands[GROUP_TOOL_LENGTH] != GCODE_ABSENT)
        sim->tool_length_mm = words->commands[GROUP_TOOL_LENGTH] == 431
                                  ? gcode_value(words, 'Z') * (session->modes.inches ? 25.4 : 1)
                                  : 0;
    if (command == 100 || command == 281 || command == 301)
        board_write_eeprom(sim);
    session->reports_to_offset = 0;
    board_sync_position(sim);
}
