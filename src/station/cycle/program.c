/* Measuring a program, and what part of it a checkpoint stands for. */
#include "station/cycle/program.h"

#include <string.h>

#include "vision/calibration/correction.h"

static const double INKED_TOLERANCE_MM = 0.005;

static bool step_inks(const GcodeStep *step)
{
    return step->outputs.flood || step->outputs.mist;
}

Vec3 program_point(const Program *program, const GcodeStep *step, double share)
{
    double point[AXIS_COUNT];
    gcode_move_point(&step->move, share, point);
    Vec2 reached = machine_map_reach(&program->map, vec2(point[AXIS_X], point[AXIS_Y]));
    return vec3(reached.x, reached.y, point[AXIS_Z]);
}

static Vec2 point_of(const Program *program, const GcodeStep *step, double share)
{
    return vec3_xy(program_point(program, step, share));
}

bool program_step_works(const Program *program, size_t step)
{
    const GcodeStep *move = &program->read.steps.items[step];
    return program->inks ? step_inks(move) : !move->rapid;
}

int program_step_pieces(const GcodeStep *step, double tolerance_mm)
{
    const GcodeMove *move = &step->move;
    bool moves = move->sweep_rad != 0 || move->from[AXIS_X] != move->to[AXIS_X] ||
                 move->from[AXIS_Y] != move->to[AXIS_Y] || step->length_mm > 0;
    if (!moves || isnan(move->from[AXIS_X] + move->from[AXIS_Y]))
        return 0;
    if (move->sweep_rad == 0)
        return 1;
    double piece_rad = sqrt(8 * tolerance_mm / fmax(gcode_move_radius(move), tolerance_mm));
    return (int)clamp(ceil(fabs(move->sweep_rad) / piece_rad), 2, 2000);
}

/* Rough: it spreads the planner's estimate over the steps, and stands in for a file's. */
static double step_seconds(const GcodeStep *step, const Settings *settings)
{
    double speed = settings->machine.travel_mm_s;
    if (!step->rapid && step->feed_mm_s > 0)
        speed = fmin(speed, step->feed_mm_s);
    double braking_s =
        step->rapid && step->length_mm > 0 ? speed / settings->machine.acceleration_mm_s2 : 0;
    return step->dwell_s + step->length_mm / speed + braking_s;
}

static void measure(Program *program, const Settings *settings)
{
    double seconds = 0, work_mm = 0;
    program->work_bounds = box_empty();
    for (size_t i = 0; i < program->read.steps.count; i++) {
        const GcodeStep *step = &program->read.steps.items[i];
        ARRAY_PUSH(&program->seconds_before, seconds);
        ARRAY_PUSH(&program->work_mm_before, work_mm);
        seconds += step_seconds(step, settings);
        if (step->length_mm > 0 && program_step_works(program, i)) {
            work_mm += step->length_mm;
            program->work_bounds = box_including(program->work_bounds, point_of(program, step, 1));
        }
    }
    ARRAY_PUSH(&program->seconds_before, seconds);
    ARRAY_PUSH(&program->work_mm_before, work_mm);
}

bool program_read(Program *program, const Settings *settings, Error *error)
{
    GcodeContext context = gcode_open_context();
    context.start.position_mm[AXIS_X] = settings->machine.home_x_mm;
    context.start.position_mm[AXIS_Y] = settings->machine.home_y_mm;
    context.start.position_mm[AXIS_Z] = 0;
    if (!gcode_read(text_string(&program->gcode), program->gcode.size, &context, &program->read,
                    error))
        return false;
    program->map = correction_map(settings);
    program->highest_z_mm = NAN;
    for (size_t i = 0; i < program->read.steps.count; i++) {
        const GcodeStep *step = &program->read.steps.items[i];
        program->inks = program->inks || step_inks(step);
        if (step->move.to[AXIS_Z] != step->move.from[AXIS_Z])
            program->highest_z_mm = fmax(program->highest_z_mm, step->move.to[AXIS_Z]);
    }
    measure(program, settings);
    return true;
}

void program_free(Program *program)
{
    text_free(&program->gcode);
    gcode_program_free(&program->read);
    ARRAY_FREE(&program->seconds_before);
    ARRAY_FREE(&program->work_mm_before);
    *program = (Program){0};
}

size_t program_step_at(const Program *program, Checkpoint reached, double *share)
{
    const GcodeStep *steps = program->read.steps.items;
    size_t low = 0, high = program->read.steps.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (steps[middle].line < reached.line)
            low = middle + 1;
        else
            high = middle;
    }
    bool within = low < program->read.steps.count && steps[low].line == reached.line;
    *share = within ? clamp(reached.fraction, 0, 1) : 0;
    return low;
}

double program_amount_at(const Program *program, const Doubles *before, Checkpoint reached)
{
    double share = 0;
    size_t step = program_step_at(program, reached, &share);
    const double *amounts = before->items + step;
    return share > 0 ? amounts[0] + share * (amounts[1] - amounts[0]) : amounts[0];
}

static void add_lines(const Program *program, Checkpoint reached, bool (*works)(const GcodeStep *),
                      Polylines *lines)
{
    double last_share = 0;
    size_t last = program_step_at(program, reached, &last_share);
    bool drawing = false;
    for (size_t i = 0; i < last + (last_share > 0); i++) {
        const GcodeStep *step = &program->read.steps.items[i];
        int pieces = program_step_pieces(step, INKED_TOLERANCE_MM);
        drawing = drawing && works(step);
        if (!works(step) || pieces == 0)
            continue;
        if (!drawing) {
            ARRAY_PUSH(lines, (Points){0});
            ARRAY_PUSH(&ARRAY_LAST(lines), point_of(program, step, 0));
            drawing = true;
        }
        for (int piece = 1; piece <= pieces; piece++)
            ARRAY_PUSH(&ARRAY_LAST(lines),
                       point_of(program, step, (i == last ? last_share : 1) * piece / pieces));
    }
}

void program_inked_lines(const Program *program, Checkpoint reached, Polylines *lines)
{
    add_lines(program, reached, step_inks, lines);
}

static bool step_cuts(const GcodeStep *step)
{
    return !step->rapid;
}

void program_cut_lines(const Program *program, Checkpoint reached, Polylines *lines)
{
    add_lines(program, reached, step_cuts, lines);
}

void program_write_without_ink(const Program *program, Text *gcode)
{
    for (size_t i = 0; i < program->read.steps.count; i++) {
        for (const char *word = gcode_step_text(&program->read, i); *word;) {
            size_t size = 1 + strspn(word + 1, "0123456789.+-");
            long code = *word == 'M' ? strtol(word + 1, NULL, 10) : 0;
            if (code == 7 || code == 8)
                text_add(gcode, "M9");
            else
                text_add_bytes(gcode, word, size);
            word += size;
        }
        text_add_char(gcode, '\n');
    }
}
