#include "format/rml_write.h"

typedef struct {
    Text *program;
    const RmlOptions *options;
    bool has_z, pen_down;
    double speed_mm_s;
} Writer;

static long units(const Writer *writer, double mm)
{
    return lround(mm / writer->options->unit_mm);
}

static void add_speed(Writer *writer, const char *command, double speed_mm_s)
{
    text_add(writer->program, command);
    text_add_number(writer->program, speed_mm_s, 1);
    text_add(writer->program, ";\n");
}

static void add_point(Writer *writer, Vec3 to)
{
    const char *command = writer->has_z ? "Z" : writer->pen_down ? "PD" : "PU";
    text_printf(writer->program, "%s%ld,%ld", command, units(writer, to.x), units(writer, to.y));
    if (writer->has_z)
        text_printf(writer->program, ",%ld", units(writer, to.z));
    text_add(writer->program, ";\n");
}

static void add_move(Writer *writer, const Step *step, Vec3 from)
{
    double speed_mm_s = step->kind == STEP_RAPID ? writer->options->rapid_mm_s : step->feed_mm_s;
    if (speed_mm_s != writer->speed_mm_s && (writer->has_z || step->kind != STEP_RAPID)) {
        add_speed(writer, "VS", writer->speed_mm_s = speed_mm_s);
        if (writer->has_z) /* a Z move runs at the Z speed, whatever its direction */
            add_speed(writer, "!VZ", speed_mm_s);
    }
    Points points = {0};
    step_flatten(step, from, writer->options->unit_mm / 4, &points);
    for (size_t i = 0; i < points.count; i++) {
        double z = from.z + (step->to.z - from.z) * (double)(i + 1) / (double)points.count;
        add_point(writer, vec3(points.items[i].x, points.items[i].y, z));
    }
    ARRAY_FREE(&points);
}

static void add_action(Writer *writer, const Step *step)
{
    if (step->action == TOOL_SPIN_ON || step->action == TOOL_SPIN_OFF) {
        text_add(writer->program, step->action == TOOL_SPIN_ON ? "!MC1;\n" : "!MC0;\n");
    } else if (!writer->has_z && (step->action == TOOL_TIP_UP || step->action == TOOL_TIP_DOWN)) {
        writer->pen_down = step->action == TOOL_TIP_DOWN;
        text_add(writer->program, writer->pen_down ? "PD;\n" : "PU;\n");
    }
}

void rml_write(const Toolpath *path, const RmlOptions *options, Text *program)
{
    Writer writer = {program, options, path->has_z, false, NAN};
    text_printf(program, "IN;\nPA;\n!PZ%ld,%ld;\n", units(&writer, options->down_z_mm),
                units(&writer, options->up_z_mm));
    add_speed(&writer, "!VZ", options->plunge_mm_s);
    text_add(program, "PU;\n"); /* so that the first move is made clear of the work */
    for (size_t i = 0; i < path->steps.count; i++) {
        const Step *step = &path->steps.items[i];
        if (step_moves(step))
            add_move(&writer, step, toolpath_before(path, i));
        else if (step->kind == STEP_ACTION)
            add_action(&writer, step);
    }
    text_add(program, writer.pen_down ? "PU;\n!MC0;\n" : "!MC0;\n");
}
