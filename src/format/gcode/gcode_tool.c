#include "format/gcode/gcode_tool.h"

#include <string.h>

#include "format/gcode/gcode_write.h"

TravelLimits travel_limits(const Settings *settings)
{
    return (TravelLimits){
        {settings->machine.x_min_mm, settings->machine.y_min_mm, settings->machine.z_min_mm},
        {settings->machine.x_max_mm, settings->machine.y_max_mm, settings->machine.z_max_mm}};
}

GcodeContext gcode_file_context(const Settings *settings)
{
    GcodeContext context = gcode_open_context();
    context.limits = travel_limits(settings);
    context.translates = true;
    context.spin_up_s = settings->machine.spin_up_s;
    return context;
}

/* An action may be empty, and may count on a feed that the program has set. */
static bool read_action(const Settings *settings, ToolAction action, const char *key,
                        GcodeProgram *program, Error *error)
{
    GcodeContext context = gcode_open_context();
    context.start.feed_mm_min = 1;
    program->end = context.start;
    Text lines = {0};
    bool ok = gcode_write_action(action, settings, &lines, error);
    if (ok && lines.size && !gcode_read(lines.data, lines.size, &context, program, error)) {
        error_prefix(error, "gcode.%s", key);
        if (error)
            error->blame = BLAME_USAGE;
        ok = false;
    }
    text_free(&lines);
    return ok;
}

static const char *line_or_nothing(const GcodeProgram *program, size_t step)
{
    return step < program->steps.count ? gcode_step_text(program, step) : "";
}

static void describe_lift(const GcodeProgram *up, const GcodeProgram *down, GcodeTool *tool)
{
    tool->up_z_mm = up->end.position_mm[AXIS_Z];
    tool->down_z_mm = down->end.position_mm[AXIS_Z];
    tool->lifts_with_z = fabs(tool->up_z_mm - tool->down_z_mm) > 0;
    tool->up = up->end.outputs;
    tool->down = down->end.outputs;
    tool->lifts_with_speed = up->end.spindle_rpm != down->end.spindle_rpm;
    size_t step = 0;
    while (step < up->steps.count &&
           strcmp(gcode_step_text(up, step), line_or_nothing(down, step)) == 0)
        step++;
    string_copy(tool->up_line, sizeof tool->up_line, line_or_nothing(up, step));
    string_copy(tool->down_line, sizeof tool->down_line, line_or_nothing(down, step));
}

bool gcode_tool(const Settings *settings, GcodeTool *tool, Error *error)
{
    GcodeProgram up = {0}, down = {0}, ink = {0};
    *tool = (GcodeTool){0};
    bool ok = read_action(settings, TOOL_TIP_UP, "tip_up", &up, error) &&
              read_action(settings, TOOL_TIP_DOWN, "tip_down", &down, error) &&
              read_action(settings, TOOL_INK_ON, "ink_on", &ink, error);
    if (ok) {
        describe_lift(&up, &down, tool);
        tool->ink = ink.end.outputs;
        tool->ink_unreachable = strstr(settings->gcode.ink_on, "M6") ||
                                strstr(settings->gcode.ink_on, "m6"); /* M62 to M65 */
    }
    gcode_program_free(&up);
    gcode_program_free(&down);
    gcode_program_free(&ink);
    return ok;
}
