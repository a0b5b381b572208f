/* Moves that a controller would carry out otherwise than they were checked. GRBL and grblHAL work
 * in single precision, so an arc on the edge of what is possible may be refused in mid-job, or turn
 * a whole circle more or less. And their parking places lie at the switches, outside our limits. */
#include <string.h>

#include "format/gcode/gcode_foreign.h"
#include "geometry/vector.h"

/* Well above the rounding of a float at a few metres, and of a reported position. */
static const double doubtful_gap_mm = 0.002;
static const double float_margin_mm = 0.0002;

static void add_length(GcodeLine *line, char letter, double mm, const GcodeModes *modes)
{
    gcode_line_add(line, letter, modes->inches ? mm / 25.4 : mm, modes->inches ? 6 : 4);
}

static void drop_letters(GcodeLine *line, const char *letters)
{
    for (; *letters; letters++)
        gcode_line_drop(line, *letters, NAN);
}

static void set_motion(GcodeTranslator *translator, GcodeLine *line, int motion, int files_motion)
{
    for (int code = 0; code <= 3; code++)
        gcode_line_drop(line, 'G', code);
    gcode_line_add(line, 'G', motion / 10.0, 0);
    if (translator->owed_motion == GCODE_ABSENT)
        translator->owed_motion = files_motion;
}

static void settle_owed_motion(GcodeTranslator *translator, GcodeLine *line, bool parks)
{
    /* GRBL refuses G0 beside G28, though it only sets the mode for later lines. */
    if (parks && gcode_line_drop(line, 'G', 0))
        translator->owed_motion = MOTION_RAPID;
    GcodeWords words;
    if (parks || translator->owed_motion == GCODE_ABSENT ||
        gcode_split(line->text, translator->context->machine.dialect, &words) != GCODE_OK)
        return;
    bool has_motion = words.commands[GROUP_MOTION] != GCODE_ABSENT;
    if (!has_motion && !strpbrk(line->text, AXIS_LETTERS))
        return;
    if (!has_motion && !words.axes_claimed)
        gcode_line_add(line, 'G', translator->owed_motion / 10.0, 0);
    translator->owed_motion = GCODE_ABSENT;
}

/* Written as G53, as far as the limits go. Nothing is gained by parking at the lowest Z. */
static void park_inside(GcodeTranslator *translator, GcodeLine *line, const GcodeBlock *block,
                        bool stored_place)
{
    const GcodeContext *context = translator->context;
    GcodeLine parked = *line;
    bool all_axes = !strpbrk(line->text, AXIS_LETTERS), shortened = false;
    drop_letters(&parked, AXIS_LETTERS);
    for (Axis axis = 0; axis < AXIS_COUNT; axis++) {
        double wanted = block->move.to[axis], least = context->limits.min_mm[axis];
        if (!all_axes && !gcode_has(&block->words, AXIS_LETTERS[axis]))
            continue;
        bool too_low = axis == AXIS_Z && wanted < least;
        if (isnan(wanted) || (too_low && !stored_place))
            return;
        double inside = clamp(wanted, least, context->limits.max_mm[axis]);
        shortened |= inside != wanted;
        if (!too_low)
            add_length(&parked, AXIS_LETTERS[axis], inside + context->machine.work_offset_mm[axis],
                       &block->modes);
    }
    if (stored_place) {
        gcode_line_drop(&parked, 'G', block->words.commands[GROUP_ONE_SHOT] / 10.0);
        gcode_line_add(&parked, 'G', 53, 0);
        set_motion(translator, &parked, MOTION_RAPID, block->modes.motion);
    }
    if (stored_place || shortened)
        *line = parked;
}

static void set_centre(GcodeLine *line, const GcodeBlock *block, const double from[AXIS_COUNT])
{
    Axis first = block->move.first_axis, second = axis_after(first);
    drop_letters(line, "RIJK");
    add_length(line, (char)('I' + first), block->move.centre[0] - from[first], &block->modes);
    add_length(line, (char)('I' + second), block->move.centre[1] - from[second], &block->modes);
}

static void set_part_of_arc(GcodeLine *line, const GcodeBlock *block, const double from[AXIS_COUNT],
                            const double to[AXIS_COUNT])
{
    Axis rise = axis_after(axis_after(block->move.first_axis));
    drop_letters(line, AXIS_LETTERS);
    for (Axis axis = 0; axis < AXIS_COUNT; axis++)
        if (axis != rise || gcode_has(&block->words, AXIS_LETTERS[axis]))
            add_length(line, AXIS_LETTERS[axis],
                       to[axis] - (block->modes.relative ? from[axis] : 0), &block->modes);
    set_centre(line, block, from);
}

static bool make_arc_certain(GcodeTranslator *translator, GcodeLine *line, const GcodeBlock *block,
                             Error *error)
{
    const GcodeMove *move = &block->move;
    double radius_mm = gcode_move_radius(move), sweep_rad = fabs(move->sweep_rad);
    double end_radius_mm = hypot(move->to[move->first_axis] - move->centre[0],
                                 move->to[axis_after(move->first_axis)] - move->centre[1]);
    if (fabs(end_radius_mm - radius_mm) > gcode_arc_mismatch_mm(radius_mm) - float_margin_mm)
        return FAIL(error, gcode_status_remedy(GCODE_BAD_TARGET), "%s",
                    gcode_status_cause(GCODE_BAD_TARGET));
    bool splittable = !block->modes.inverse_time && !block->pauses && !block->ends &&
                      !isnan(axes_distance(move->from, move->to));
    if (sweep_rad < M_PI && sweep_rad * radius_mm < doubtful_gap_mm) {
        drop_letters(line, "RIJK");
        set_motion(translator, line, MOTION_LINE, block->modes.motion);
    } else if (splittable && (2 * M_PI - sweep_rad) * radius_mm < doubtful_gap_mm) {
        double middle[AXIS_COUNT];
        gcode_move_point(move, 0.5, middle);
        set_part_of_arc(line, block, move->from, middle);
        translator->pieces[translator->piece_count++] = *line;
        line->text[0] = '\0';
        set_part_of_arc(line, block, middle, move->to);
    } else if (gcode_has(&block->words, 'R')) {
        set_centre(line, block, move->from);
    }
    return true;
}

bool gcode_translate_move(GcodeTranslator *translator, GcodeLine line, Error *error)
{
    const GcodeModes *modes = &translator->program->end;
    bool parks = gcode_line_has(&line, 'G', 28) || gcode_line_has(&line, 'G', 30);
    bool in_machine_frame = gcode_line_has(&line, 'G', 53);
    if (parks || in_machine_frame)
        gcode_translator_note(translator, NOTE_PARKING);
    settle_owed_motion(translator, &line, parks);
    GcodeBlock block;
    /* A faulty line is passed on as it is, to be refused for its own reason. */
    if ((parks || in_machine_frame || strpbrk(line.text, "RIJK")) &&
        gcode_interpret(line.text, modes, &translator->context->machine, &block) == GCODE_OK) {
        if ((parks || in_machine_frame) && block.moves && block.rapid && !block.detours)
            park_inside(translator, &line, &block, parks);
        else if (block.move.sweep_rad != 0 && !make_arc_certain(translator, &line, &block, error))
            return false;
    }
    translator->pieces[translator->piece_count++] = line;
    return true;
}
