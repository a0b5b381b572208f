/* What has to be true before G-code may run, be it a job, a tool action or a console line. */
#include "device/controller/controller_core.h"

static bool fail_with(const Error *fault, Error *error)
{
    if (error)
        *error = *fault;
    return false;
}

bool program_may_home(const Controller *controller, Error *error)
{
    if (controller->tool_error.blame)
        return fail_with(&controller->tool_error, error);
    if (controller->status.guard_failed)
        return fail_with(&controller->status.guard_fault, error);
    if (controller->identity.startup_acts)
        return FAIL(error, grbl_startup_remedy(&controller->identity),
                    "the controller's start-up lines would act after every stop");
    if (controller->tool.ink_unreachable)
        return FAIL_USAGE(error, "Wire the valve to the M8 output, and set gcode.ink_on = M8.",
                          "a hold could not shut the ink on the output that gcode.ink_on names");
    return tip_require_known_lift(controller, error);
}

bool program_may_move(const Controller *controller, Error *error)
{
    return program_may_home(controller, error) && frame_require_plain(controller, error);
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

static bool suits_tool(bool laser_mode, ProgramTool tool, Error *error)
{
    if (tool == PROGRAM_FOR_LASER && !laser_mode)
        return FAIL(error, "Set $32=1 in the controller, and machine.laser = yes.",
                    "the controller is not in laser mode, so the beam would burn on when it stops");
    if (tool == PROGRAM_FOR_SPINDLE && laser_mode)
        return FAIL(error, "Set $32=0 in the controller, and machine.laser = no.",
                    "the controller is in laser mode, and this job is not for a laser");
    return true;
}

ProgramGround program_survey(const Controller *controller, bool from_here)
{
    GcodeContext context = gcode_file_context(&controller->settings);
    double scale = grbl_mm_per_unit(&controller->identity);
    context.waits_before_valves = controller->identity.firmware == FIRMWARE_FLUIDNC;
    context.machine.dialect = controller->identity.dialect;
    context.machine.laser_mode = grbl_in_laser_mode(&controller->identity);
    grbl_parking_places(&controller->identity, context.machine.parking_mm);
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        context.machine.work_offset_mm[axis] = scale * controller->offset[axis];
        if (from_here)
            context.start.position_mm[axis] = controller->status.position_mm[axis];
    }
    return (ProgramGround){context, frame_hard_limits(controller), frame_origin_missing(controller),
                           controller->tool.ink};
}

static bool check_step(const ProgramGround *ground, const GcodeStep *step, Error *error)
{
    const double rounding_mm = 0.002;
    if (isnan(axes_distance(step->move.from, step->move.to)))
        return FAIL(error, "Replace it with a G0 move.",
                    "line %u: the controller has not said where this move ends", step->line);
    for (Axis axis = 0; axis < AXIS_COUNT; axis++) {
        double least, most;
        if (gcode_move_reach(&step->move, axis, &least, &most) &&
            (least < ground->hard_limits.min_mm[axis] - rounding_mm ||
             most > ground->hard_limits.max_mm[axis] + rounding_mm))
            return FAIL(error,
                        ground->origin_missing
                            ? "Set the origin first: jog the tip to X0 Y0 of the table, and enter "
                              "G10 L20 P1 X0 Y0 Z0 in the console."
                            : "Make the machine.* limits agree with $130 to $132 and the origin.",
                        "%sline %u would leave the controller's %c travel, %g to %g",
                        ground->origin_missing ? "the origin is not set, so " : "", step->line,
                        AXIS_LETTERS[axis], ground->hard_limits.min_mm[axis],
                        ground->hard_limits.max_mm[axis]);
    }
    return true;
}

static bool read_program(const char *text, size_t size, const ProgramGround *ground,
                         GcodeProgram *program, Error *error)
{
    static const ProgramTool tools[] = {[LASER_MODE_EITHER] = PROGRAM_FOR_ANY_TOOL,
                                        [LASER_MODE_ON] = PROGRAM_FOR_LASER,
                                        [LASER_MODE_OFF] = PROGRAM_FOR_SPINDLE};
    return gcode_read(text, size, &ground->context, program, error) &&
           suits_tool(ground->context.machine.laser_mode, tools[program->laser_mode], error);
}

bool program_read_path(const char *text, size_t size, const ProgramGround *ground,
                       GcodeProgram *program, Error *error)
{
    bool ok = read_program(text, size, ground, program, error);
    for (size_t i = 0; ok && i < program->steps.count; i++)
        ok = check_step(ground, &program->steps.items[i], error);
    if (!ok)
        gcode_program_free(program);
    return ok;
}

bool controller_check(Controller *controller, const char *gcode, size_t size, ProgramTool tool,
                      Error *error)
{
    controller_lock(controller);
    bool ok = connect_require_ready(controller, true, error) &&
              program_may_move(controller, error) &&
              suits_tool(grbl_in_laser_mode(&controller->identity), tool, error);
    ProgramGround ground = program_survey(controller, controller->status.homed);
    controller_unlock_after(controller, ok);
    GcodeProgram program = {0};
    ok = ok && read_program(gcode, size, &ground, &program, error);
    gcode_program_free(&program);
    return ok;
}

static bool opens_valve(const GcodeProgram *program)
{
    for (size_t i = 0; i < program->steps.count; i++)
        if (program->steps.items[i].outputs.flood)
            return true;
    return false;
}

/* A long program is read without the lock, so a stop meanwhile is not held up, and cancels it. */
bool controller_run(Controller *controller, const char *gcode, size_t size, ProgramTool tool,
                    Error *error)
{
    controller_lock(controller);
    bool ok = connect_require_ready(controller, false, error) &&
              program_may_move(controller, error) && program_require_homed(controller, error) &&
              suits_tool(grbl_in_laser_mode(&controller->identity), tool, error);
    ProgramGround ground = program_survey(controller, true);
    unsigned epoch = controller->epoch;
    controller_unlock_after(controller, ok);
    GcodeProgram program;
    if (!ok || !program_read_path(gcode, size, &ground, &program, error))
        return false;
    ProgramProgress totals = grbl_progress_totals(&program, ground.ink);
    bool inks = opens_valve(&program);
    controller_lock(controller);
    ok = (epoch == controller->epoch ||
          FAIL(error, "Start it again.",
               "the machine was stopped or used while the program was being checked")) &&
         program_may_move(controller, error);
    if (ok && inks && controller->sim)
        grbl_sim_wipe_ink(controller->sim);
    if (ok)
        stream_start(controller, &program, &totals);
    controller_unlock_after(controller, ok);
    if (!ok)
        gcode_program_free(&program);
    return ok;
}
