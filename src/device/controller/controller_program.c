/* What has to be true before G-code may run, be it a job, a tool action or a console line. */
#include <string.h>

#include "device/controller/controller_core.h"
#include "format/gcode/gcode_write.h"

bool program_may_move(const Controller *controller, Error *error)
{
    if (controller->tool_error.blame) {
        if (error)
            *error = controller->tool_error;
        return false;
    }
    if (controller->identity.startup_acts)
        return FAIL(error, "Clear them with $N0= and $N1= in the console.",
                    "the controller's start-up lines would act after every stop");
    if (controller->tool.ink_unreachable)
        return FAIL_USAGE(error, "Wire the valve to the M8 output, and set gcode.ink_on = M8.",
                          "a hold could not shut the ink on the output that gcode.ink_on names");
    return true;
}

bool program_require_homed(const Controller *controller, Error *error)
{
    return controller->status.homed ||
           FAIL(error,
                grbl_can_home(&controller->identity)
                    ? "Home it first."
                    : "Check that it stands where it says, then unlock it.",
                "the machine's position is not known");
}

static bool suits_tool(const Controller *controller, ProgramTool tool, Error *error)
{
    bool laser_mode = grbl_in_laser_mode(&controller->identity);
    if (tool == PROGRAM_FOR_LASER && !laser_mode)
        return FAIL(error, "Set $32=1 in the controller, and machine.laser = yes.",
                    "the controller is not in laser mode, so the beam would burn on when it stops");
    if (tool == PROGRAM_FOR_SPINDLE && laser_mode)
        return FAIL(error, "Set $32=0 in the controller, and machine.laser = no.",
                    "the controller is in laser mode, and this job is not for a laser");
    return true;
}

static GcodeContext machine_context(const Controller *controller, bool from_here)
{
    GcodeContext context = gcode_open_context();
    double scale = grbl_mm_per_unit(&controller->identity);
    context.limits = travel_limits(&controller->settings);
    context.machine.dialect = controller->identity.dialect;
    context.machine.laser_mode = grbl_in_laser_mode(&controller->identity);
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        context.machine.work_offset_mm[axis] = scale * controller->offset[axis];
        for (int which = 0; which < 2; which++)
            context.machine.parking_mm[which][axis] =
                scale * controller->identity.parking[which][axis];
        if (from_here)
            context.start.position_mm[axis] = controller->status.position_mm[axis];
    }
    return context;
}

static bool read_known_path(const char *text, size_t size, const GcodeContext *context,
                            GcodeProgram *program, Error *error)
{
    if (!gcode_read(text, size, context, program, error))
        return false;
    for (size_t i = 0; i < program->steps.count; i++) {
        GcodeStep step = program->steps.items[i];
        if (isnan(axes_distance(step.move.from, step.move.to))) {
            gcode_program_free(program);
            return FAIL(error, "Replace it with a G0 move.",
                        "line %u: the controller has not said where this move ends", step.line);
        }
    }
    return true;
}

bool controller_check(Controller *controller, const char *gcode, size_t size, ProgramTool tool,
                      Error *error)
{
    controller_lock(controller);
    bool ok = connect_require_ready(controller, true, error) &&
              program_may_move(controller, error) && suits_tool(controller, tool, error);
    GcodeContext context = machine_context(controller, controller->status.homed);
    controller_unlock_after(controller, ok);
    GcodeProgram program = {0};
    ok = ok && gcode_read(gcode, size, &context, &program, error);
    gcode_program_free(&program);
    return ok;
}

/* A long program is read without the lock, so a stop meanwhile is not held up, and cancels it. */
bool controller_run(Controller *controller, const char *gcode, size_t size, ProgramTool tool,
                    Error *error)
{
    controller_lock(controller);
    bool ok = connect_require_ready(controller, false, error) &&
              program_may_move(controller, error) && program_require_homed(controller, error) &&
              suits_tool(controller, tool, error);
    GcodeContext context = machine_context(controller, true);
    unsigned epoch = controller->epoch;
    controller_unlock_after(controller, ok);
    GcodeProgram program;
    if (!ok || !read_known_path(gcode, size, &context, &program, error))
        return false;
    controller_lock(controller);
    if (epoch != controller->epoch) {
        gcode_program_free(&program);
        ok = FAIL(error, "Start it again.",
                  "the machine was used while the program was being checked");
    } else {
        stream_start(controller, &program, true);
    }
    return controller_unlock_after(controller, ok);
}

static bool check_manual(const Controller *controller, const GcodeProgram *program, Error *error)
{
    const GcodeModes *end = &program->end;
    const GcodeOutputs *ink = &controller->tool.ink;
    bool moves = strpbrk(program->text.data, "XYZ"), pauses = false;
    for (size_t i = 0; i < program->steps.count; i++) {
        moves |= program->steps.items[i].length_mm > 0 || strchr(gcode_step_text(program, i), 'Z');
        pauses |= program->steps.items[i].pauses;
    }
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
    GcodeContext context = machine_context(controller, true);
    context.start.motion = MOTION_NONE;
    context.start.outputs.flood = controller->outputs.flood;
    context.start.outputs.mist = controller->outputs.mist;
    GcodeProgram program;
    if (!read_known_path(lines, strlen(lines), &context, &program, error))
        return false;
    if (!check_manual(controller, &program, error)) {
        gcode_program_free(&program);
        return false;
    }
    stream_start(controller, &program, false);
    controller->stream.outputs = context.start.outputs;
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
