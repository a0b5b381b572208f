#include "format/gcode/gcode_block.h"

#include <string.h>

#include "geometry/vector.h"

static double mm_per_unit(const GcodeModes *modes)
{
    return modes->inches ? 25.4 : 1;
}

static bool has_axis(const GcodeWords *words, Axis axis)
{
    return gcode_has(words, AXIS_LETTERS[axis]);
}

static bool has_axes(const GcodeWords *words)
{
    return has_axis(words, AXIS_X) || has_axis(words, AXIS_Y) || has_axis(words, AXIS_Z);
}

static void set_modes(const GcodeWords *words, GcodeModes *modes)
{
    const int *command = words->commands;
    if (command[GROUP_MOTION] != GCODE_ABSENT)
        modes->motion = command[GROUP_MOTION];
    if (command[GROUP_PLANE] != GCODE_ABSENT)
        modes->plane = (const Axis[]){AXIS_X, AXIS_Z, AXIS_Y}[(command[GROUP_PLANE] - 170) / 10];
    if (command[GROUP_UNITS] != GCODE_ABSENT)
        modes->inches = command[GROUP_UNITS] == 200;
    if (command[GROUP_DISTANCE] != GCODE_ABSENT)
        modes->relative = command[GROUP_DISTANCE] == 910;
    if (command[GROUP_SYSTEM] != GCODE_ABSENT)
        modes->system = (command[GROUP_SYSTEM] - 540) / 10;
    if (modes->inverse_time)
        modes->feed_mm_min = 0;
    if (command[GROUP_FEED_MODE] != GCODE_ABSENT)
        modes->inverse_time = command[GROUP_FEED_MODE] == 930;
    if (gcode_has(words, 'F'))
        modes->feed_mm_min =
            gcode_value(words, 'F') * (modes->inverse_time ? 1 : mm_per_unit(modes));
    else if (modes->inverse_time)
        modes->feed_mm_min = 0;
}

static void set_outputs(const GcodeWords *words, GcodeModes *modes)
{
    int spindle = words->commands[GROUP_SPINDLE], coolant = words->commands[GROUP_COOLANT];
    GcodeOutputs *outputs = &modes->outputs;
    if (spindle != GCODE_ABSENT)
        outputs->spindle = spindle == 30   ? SPINDLE_FORWARD
                           : spindle == 40 ? SPINDLE_REVERSE
                                           : SPINDLE_OFF;
    outputs->flood = (outputs->flood || coolant == 80) && coolant != 90;
    outputs->mist = (outputs->mist || coolant == 70) && coolant != 90;
    if (gcode_has(words, 'S'))
        modes->spindle_rpm = gcode_value(words, 'S');
}

static void find_target(GcodeBlock *block, const GcodeMachine *machine)
{
    for (Axis axis = 0; axis < AXIS_COUNT; axis++) {
        if (!has_axis(&block->words, axis))
            continue;
        double value = gcode_value(&block->words, AXIS_LETTERS[axis]) * mm_per_unit(&block->modes);
        if (block->words.commands[GROUP_ONE_SHOT] == 530)
            value -= machine->work_offset_mm[axis];
        else if (block->modes.relative)
            value += block->move.from[axis];
        block->move.to[axis] = value;
    }
}

/* With axis words, G28 and G30 pass through that point and then park only those axes. */
static void plan_parking(GcodeBlock *block, const GcodeMachine *machine, int which)
{
    find_target(block, machine);
    for (Axis axis = 0; axis < AXIS_COUNT; axis++) {
        block->detours |= fabs(block->move.to[axis] - block->move.from[axis]) > 1e-9;
        block->move.from[axis] = block->move.to[axis];
        if (has_axis(&block->words, axis) || !has_axes(&block->words))
            block->move.to[axis] = machine->parking_mm[which][axis] - machine->work_offset_mm[axis];
    }
    block->moves = block->rapid = true;
}

/* From the start to the centre. A negative radius asks for the longer way round. */
static GcodeStatus centre_from_radius(const GcodeBlock *block, Vec2 chord, Vec2 *offset)
{
    double radius = gcode_value(&block->words, 'R') * mm_per_unit(&block->modes);
    double half = vec2_length(chord) / 2;
    if (half == 0)
        return GCODE_BAD_TARGET;
    if (fabs(radius) < half - 1e-9)
        return GCODE_RADIUS_TOO_SMALL;
    bool on_left = (block->modes.motion == MOTION_ANTICLOCKWISE) == (radius > 0);
    double height = sqrt(fmax(0, radius * radius - half * half));
    *offset =
        vec2_step(vec2_scale(chord, 0.5), vec2_left(vec2_unit(chord)), on_left ? height : -height);
    return GCODE_OK;
}

double gcode_arc_mismatch_mm(double radius_mm)
{
    return clamp(0.001 * radius_mm, 0.005, 0.5);
}

static GcodeStatus centre_from_offsets(const GcodeBlock *block, Vec2 chord, Vec2 *offset)
{
    double first = gcode_value(&block->words, "IJK"[block->modes.plane]);
    double second = gcode_value(&block->words, "IJK"[axis_after(block->modes.plane)]);
    if (isnan(first) && isnan(second))
        return GCODE_ARC_WITHOUT_CENTRE;
    *offset = vec2_scale(vec2(isnan(first) ? 0 : first, isnan(second) ? 0 : second),
                         mm_per_unit(&block->modes));
    double radius = vec2_length(*offset);
    double mismatch = fabs(vec2_distance(chord, *offset) - radius);
    return mismatch > gcode_arc_mismatch_mm(radius) ? GCODE_BAD_TARGET : GCODE_OK;
}

static GcodeStatus plan_arc(GcodeBlock *block)
{
    GcodeMove *move = &block->move;
    Axis first = block->modes.plane, second = axis_after(first);
    if (!has_axes(&block->words))
        return GCODE_NO_AXES;
    if (!has_axis(&block->words, first) && !has_axis(&block->words, second))
        return GCODE_ARC_WITHOUT_END;
    Vec2 chord = vec2(move->to[first] - move->from[first], move->to[second] - move->from[second]);
    Vec2 offset = {0};
    GcodeStatus status = gcode_has(&block->words, 'R') ? centre_from_radius(block, chord, &offset)
                                                       : centre_from_offsets(block, chord, &offset);
    if (status != GCODE_OK || isnan(chord.x + chord.y))
        return status;
    Vec2 start = vec2_scale(offset, -1), end = vec2_sub(chord, offset);
    double sweep = atan2(vec2_cross(start, end), vec2_dot(start, end));
    double turn = block->modes.motion == MOTION_CLOCKWISE ? -1 : 1;
    move->sweep_rad = sweep * turn <= 5e-7 ? sweep + turn * 2 * M_PI : sweep;
    move->first_axis = first;
    move->centre[0] = move->from[first] + offset.x;
    move->centre[1] = move->from[second] + offset.y;
    return GCODE_OK;
}

static bool is_arc(int motion)
{
    return motion == MOTION_CLOCKWISE || motion == MOTION_ANTICLOCKWISE;
}

static GcodeStatus plan_motion(GcodeBlock *block, const GcodeMachine *machine)
{
    const GcodeModes *modes = &block->modes;
    if (modes->motion != MOTION_RAPID && modes->feed_mm_min == 0)
        return GCODE_NO_FEED;
    find_target(block, machine);
    GcodeStatus status = is_arc(modes->motion) ? plan_arc(block) : GCODE_OK;
    block->moves = has_axes(&block->words);
    block->rapid = modes->motion == MOTION_RAPID;
    block->feed_mm_s = modes->feed_mm_min / 60;
    if (modes->inverse_time)
        block->feed_mm_s *= gcode_move_length(&block->move);
    return status;
}

static GcodeStatus check_one_shot(const GcodeBlock *block)
{
    const GcodeWords *words = &block->words;
    int command = words->commands[GROUP_ONE_SHOT];
    if (command == 40 && !gcode_has(words, 'P'))
        return GCODE_VALUE_MISSING;
    if (gcode_sets_analogue_output(words) && !(gcode_has(words, 'E') && gcode_has(words, 'Q')))
        return GCODE_VALUE_MISSING;
    if (words->commands[GROUP_TOOL_LENGTH] == 431 &&
        (!has_axis(words, AXIS_Z) || has_axis(words, AXIS_X) || has_axis(words, AXIS_Y)))
        return GCODE_BAD_TOOL_AXIS;
    if ((command == 100 || command == 920) && !has_axes(words))
        return GCODE_NO_AXES;
    if (command == 100 && !gcode_has(words, 'L') && !gcode_has(words, 'P'))
        return GCODE_VALUE_MISSING;
    if (command == 100 && gcode_value(words, 'P') >= 7)
        return GCODE_BAD_SYSTEM;
    if (command == 100 && gcode_value(words, 'L') != 2 && gcode_value(words, 'L') != 20)
        return GCODE_UNSUPPORTED;
    if (command == 530 && block->modes.motion > MOTION_LINE)
        return GCODE_G53_NEEDS_LINE;
    return block->modes.motion == MOTION_NONE && has_axes(words) && !words->axes_claimed
               ? GCODE_AXES_WITHOUT_MOTION
               : GCODE_OK;
}

static bool has_unused_words(const GcodeBlock *block, bool arc)
{
    const GcodeWords *words = &block->words;
    int command = words->commands[GROUP_ONE_SHOT];
    bool analogue = gcode_sets_analogue_output(words);
    bool uses_p = command == 40 || command == 100 ||
                  (words->commands[GROUP_AUXILIARY] != GCODE_ABSENT && !analogue);
    bool offsets = gcode_has(words, 'I') || gcode_has(words, 'J') || gcode_has(words, 'K');
    return ((gcode_has(words, 'E') || gcode_has(words, 'Q')) && !analogue) ||
           (gcode_has(words, 'P') && !uses_p) || (gcode_has(words, 'L') && command != 100) ||
           (gcode_has(words, 'R') && !arc) || (offsets && (!arc || gcode_has(words, 'R')));
}

static bool drains_planner(const GcodeBlock *block, const GcodeModes *before, bool laser_mode)
{
    const GcodeOutputs *was = &before->outputs, *now = &block->modes.outputs;
    bool speed_changes = was->spindle != SPINDLE_OFF && !(laser_mode && block->moves) &&
                         block->modes.spindle_rpm != before->spindle_rpm;
    return speed_changes || was->spindle != now->spindle || was->flood != now->flood ||
           was->mist != now->mist || block->words.commands[GROUP_ONE_SHOT] == 40;
}

static GcodeStatus interpret_words(GcodeBlock *block, const GcodeModes *before,
                                   const GcodeMachine *machine)
{
    const GcodeWords *words = &block->words;
    int one_shot = words->commands[GROUP_ONE_SHOT], motion = words->commands[GROUP_MOTION];
    set_modes(words, &block->modes);
    set_outputs(words, &block->modes);
    memcpy(block->move.from, before->position_mm, sizeof block->move.from);
    memcpy(block->move.to, before->position_mm, sizeof block->move.to);
    bool in_motion_mode = (motion != GCODE_ABSENT && motion != MOTION_NONE) ||
                          (has_axes(words) && !words->axes_claimed);
    bool untimed = in_motion_mode && block->modes.inverse_time &&
                   block->modes.motion != MOTION_RAPID && block->modes.motion != MOTION_NONE &&
                   !gcode_has(words, 'F');
    GcodeStatus status = untimed ? GCODE_NO_FEED : check_one_shot(block);
    if (status == GCODE_OK && (one_shot == 280 || one_shot == 300))
        plan_parking(block, machine, one_shot == 300);
    else if (status == GCODE_OK && in_motion_mode)
        status = plan_motion(block, machine);
    if (status != GCODE_OK)
        return status;
    if (has_unused_words(block, in_motion_mode && is_arc(block->modes.motion)))
        return GCODE_UNUSED_WORD;
    memcpy(block->modes.position_mm, block->move.to, sizeof block->move.to);
    block->drains = drains_planner(block, before, machine->laser_mode);
    block->dwell_s = one_shot == 40 ? gcode_value(words, 'P') : 0;
    block->pauses = words->commands[GROUP_FLOW] == 0;
    block->ends = words->commands[GROUP_FLOW] >= 20;
    return GCODE_OK;
}

GcodeStatus gcode_interpret(const char *line, const GcodeModes *before, const GcodeMachine *machine,
                            GcodeBlock *block)
{
    *block = (GcodeBlock){.modes = *before};
    GcodeStatus status = gcode_split(line, machine->dialect, &block->words);
    return status == GCODE_OK ? interpret_words(block, before, machine) : status;
}

GcodeStatus gcode_interpret_jog(const char *line, const GcodeModes *before,
                                const GcodeMachine *machine, GcodeBlock *block)
{
    *block = (GcodeBlock){.modes = *before};
    block->modes.motion = MOTION_LINE;
    block->modes.inverse_time = false;
    block->modes.feed_mm_min = 0;
    GcodeStatus status = gcode_split(line, machine->dialect, &block->words);
    if (status == GCODE_OK)
        status =
            gcode_has(&block->words, 'F') ? interpret_words(block, before, machine) : GCODE_NO_FEED;
    if (status == GCODE_OK && (gcode_has(&block->words, 'S') || gcode_has(&block->words, 'T')))
        status = GCODE_UNUSED_WORD;
    for (GcodeGroup group = 0; group < GROUP_COUNT && status == GCODE_OK; group++) {
        int command = block->words.commands[group];
        if (command != GCODE_ABSENT && group != GROUP_DISTANCE && group != GROUP_UNITS &&
            command != 530)
            status = GCODE_BAD_JOG;
    }
    return status;
}

void gcode_end_program(GcodeModes *modes)
{
    modes->motion = MOTION_LINE;
    modes->plane = AXIS_X;
    modes->relative = modes->inverse_time = false;
    modes->system = 0;
    modes->outputs = (GcodeOutputs){0};
}
