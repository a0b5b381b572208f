/* G-code that a person starts by hand: tool actions and console lines. */
#include <string.h>

#include "device/controller/controller_core.h"
#include "format/gcode/gcode_write.h"

static bool moves_sideways(const GcodeMove *move)
{
    return move->sweep_rad != 0 || move->from[AXIS_X] != move->to[AXIS_X] ||
           move->from[AXIS_Y] != move->to[AXIS_Y];
}

static bool check_manual(const Controller *controller, const GcodeProgram *program, Error *error)
{
    const GcodeModes *end = &program->end;
    const GcodeOutputs *ink = &controller->tool.ink;
    bool moves = strpbrk(program->text.data, "XYZ"), pauses = false, sideways = false;
    for (size_t i = 0; i < program->steps.count; i++) {
        moves |= program->steps.items[i].length_mm > 0 || strchr(gcode_step_text(program, i), 'Z');
        pauses |= program->steps.items[i].pauses;
        sideways |= moves_sideways(&program->steps.items[i].move);
    }
    if (sideways && tip_may_be_in_tank(controller) && !controller->settings.machine.laser)
        return FAIL(error, "Lift the tip first.", "the tip is down in its tank");
    if (moves && !program_require_homed(controller, error))
        return false;
    if (pauses || (!moves && (end->relative || end->inches)))
        return FAIL(error, "Put G20 or G91 on the same line as the move.",
                    "each line stands alone here, starting in absolute millimetres");
    if ((ink->flood && end->outputs.flood) || (ink->mist && end->outputs.mist) ||
        (ink->spindle && end->outputs.spindle))
        return FAIL(error, "Use the purge, which shuts it again.", "that would leave the ink on");
    if (end->outputs.spindle && grbl_in_laser_mode(&controller->identity))
        return FAIL(error, "Run a program instead.", "that would leave the laser armed");
    return true;
}

bool program_start_manual(Controller *controller, const char *lines, Error *error)
{
    if (!connect_require_ready(controller, false, error) || !program_may_move(controller, error))
        return false;
    ProgramGround ground = program_survey(controller, true);
    GcodeModes *start = &ground.context.start;
    start->motion = MOTION_NONE;
    start->outputs.flood = controller->outputs.flood;
    start->outputs.mist = controller->outputs.mist;
    GcodeProgram program;
    if (!program_read_path(lines, strlen(lines), &ground, &program, error))
        return false;
    if (!check_manual(controller, &program, error)) {
        gcode_program_free(&program);
        return false;
    }
    stream_start(controller, &program, NULL);
    controller->stream.outputs = start->outputs;
    return true;
}

bool program_start_action(Controller *controller, ToolAction action, Error *error)
{
    const Settings *settings = &controller->settings;
    if (action == TOOL_BEAM_ON)
        return FAIL(error, "Run a program instead.", "the laser is never armed by hand");
    Text lines = {0};
    if (action == TOOL_SPIN_ON)
        tip_add_direction(controller, &lines);
    bool ok = gcode_write_action(action, settings, &lines, error);
    if (ok && lines.size == 0)
        ok = FAIL(error, "See the [gcode] settings.", "this machine has no lines for that action");
    if (ok && action == TOOL_INK_ON) {
        text_printf(&lines, "G4P%.3f\n", settings->machine.purge_s);
        ok = gcode_write_action(TOOL_INK_OFF, settings, &lines, error);
    }
    ok = ok && program_start_manual(controller, lines.data, error);
    text_free(&lines);
    return ok;
}

bool controller_tool(Controller *controller, ToolAction action, Error *error)
{
    controller_lock(controller);
    if (action == TOOL_INK_OFF && controller->phase == PHASE_STREAM && !controller->stream.is_job) {
        stop_begin(controller);
        return controller_unlock_after(controller, true);
    }
    return controller_unlock_after(controller, program_start_action(controller, action, error));
}
