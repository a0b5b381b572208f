#include "format/gcode/gcode_read.h"

#include <stdio.h>
#include <string.h>

#include "base/limits.h"
#include "format/gcode/gcode_clean.h"
#include "format/gcode/gcode_foreign.h"

static const double limit_slack_mm = 0.0005; /* the rounding of a coordinate that is on a limit */
static const double longest_dwell_s = 3000;  /* GRBL's dwell counter wraps a little above this */

GcodeContext gcode_open_context(void)
{
    GcodeContext context = {.machine.dialect = {.mist = true, .auxiliary = true}};
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        context.start.position_mm[axis] = context.machine.work_offset_mm[axis] = NAN;
        context.machine.parking_mm[0][axis] = context.machine.parking_mm[1][axis] = NAN;
        context.limits.min_mm[axis] = -INFINITY;
        context.limits.max_mm[axis] = INFINITY;
    }
    return context;
}

static bool check_foreseeable(const GcodeBlock *block, Error *error)
{
    const int *command = block->words.commands;
    int one_shot = command[GROUP_ONE_SHOT];
    const char *remedy =
        block->modes.system != 0 ? "Write G54 instead, or choose work offset 1 in the CAM program."
        : one_shot == 100 || one_shot == 920
            ? "Remove the line. To make a place the origin, jog there and enter G10 L20 P1 X0 Y0 "
              "Z0 in the console."
        : one_shot == 281 || one_shot == 301 ? "Remove the line, and enter it in the console."
        : command[GROUP_TOOL_LENGTH] == 431  ? "Remove the line, and set Z0 with this tool."
                                             : NULL;
    if (remedy)
        return FAIL(error, remedy,
                    "it changes the controller's coordinates, so the travel limits would not hold");
    if (block->modes.motion > MOTION_ANTICLOCKWISE && block->modes.motion != MOTION_NONE)
        return FAIL(error, "Remove the probing move.", "nobody can foresee where a probe stops");
    if (block->detours)
        return FAIL(error, "Write G28 G91 Z0 to lift the tool, and G90 on the next line.",
                    "it parks by way of another point");
    if (block->dwell_s > longest_dwell_s)
        return FAIL(error, "P is in seconds, not milliseconds.", "the dwell is over %g s",
                    longest_dwell_s);
    if (block->move.sweep_rad != 0 && gcode_move_radius(&block->move) < 0.001)
        return FAIL(error, "Give the arc its centre, or write it as G1.", "the arc has no radius");
    return true;
}

static bool check_limits(const GcodeMove *move, const TravelLimits *limits, Error *error)
{
    for (Axis axis = 0; axis < AXIS_COUNT; axis++) {
        double least, most;
        if (!gcode_move_reach(move, axis, &least, &most))
            continue;
        bool under = least < limits->min_mm[axis] - limit_slack_mm;
        if (!under && most <= limits->max_mm[axis] + limit_slack_mm)
            continue;
        error_set(error, BLAME_INPUT,
                  "Move or shrink the work, or correct the limits if the machine can go that far.",
                  "the %s reaches %c%.3f, outside the travel limits (machine.%c_%s_mm is %g)",
                  move->sweep_rad != 0 ? "arc" : "move", AXIS_LETTERS[axis], under ? least : most,
                  "xyz"[axis], under ? "min" : "max",
                  under ? limits->min_mm[axis] : limits->max_mm[axis]);
        if (!isnan(move->to[AXIS_X] + move->to[AXIS_Y]))
            error_set_place(error, move->to[AXIS_X], move->to[AXIS_Y]);
        return false;
    }
    return true;
}

static void add_step(GcodeProgram *program, const GcodeBlock *block, const char *clean,
                     unsigned line)
{
    ARRAY_PUSH(&program->steps, (GcodeStep){.move = block->move,
                                            .length_mm = gcode_move_length(&block->move),
                                            .feed_mm_s = block->feed_mm_s,
                                            .dwell_s = block->dwell_s,
                                            .line = line,
                                            .text_offset = (unsigned)program->text.size,
                                            .outputs = block->modes.outputs,
                                            .rapid = block->rapid,
                                            .drains = block->drains || block->ends || block->pauses,
                                            .pauses = block->pauses,
                                            .ends = block->ends});
    text_add_bytes(&program->text, clean, strlen(clean) + 1);
    program->end = block->modes;
    if (block->ends)
        gcode_end_program(&program->end);
}

static bool is_unanchored(const GcodeBlock *block)
{
    bool arc =
        block->modes.motion == MOTION_CLOCKWISE || block->modes.motion == MOTION_ANTICLOCKWISE;
    if (!block->moves || block->words.commands[GROUP_ONE_SHOT] != GCODE_ABSENT)
        return false;
    for (Axis axis = 0; axis < AXIS_COUNT; axis++)
        if (gcode_has(&block->words, AXIS_LETTERS[axis]) && isnan(block->move.to[axis]))
            return true;
    return arc && block->move.sweep_rad == 0;
}

static void wait_for_valve(GcodeTranslator *reader, GcodeOutputs coming)
{
    static const char wait[] = "G4P0";
    const GcodeModes *modes = &reader->program->end;
    GcodeBlock block;
    if (reader->context->waits_before_valves &&
        (modes->outputs.flood != coming.flood || modes->outputs.mist != coming.mist) &&
        gcode_interpret(wait, modes, &reader->context->machine, &block) == GCODE_OK)
        add_step(reader->program, &block, wait, reader->line);
}

static bool read_piece(GcodeTranslator *reader, const char *clean, bool changes_tool, Error *error)
{
    const GcodeContext *context = reader->context;
    GcodeProgram *program = reader->program;
    GcodeBlock block;
    GcodeStatus status = strlen(clean) > GCODE_MAX_LINE
                             ? GCODE_LINE_TOO_LONG
                             : gcode_interpret(clean, &program->end, &context->machine, &block);
    if (status != GCODE_OK)
        return FAIL(error, gcode_status_remedy(status), "%s", gcode_status_cause(status));
    if (program->steps.count > 0 && ARRAY_LAST(&program->steps).ends) {
        if (block.moves || block.drains)
            return FAIL(error, "Remove either the M2 or M30, or what follows it.",
                        "the program goes on after its end");
        return true;
    }
    if (block.moves && reader->closing_line)
        return FAIL(error, "Split the program at that line, and send the parts one by one.",
                    "it moves after the $ command on line %u, which cannot be sent during a job",
                    reader->closing_line);
    if (!check_foreseeable(&block, error) || !check_limits(&block.move, &context->limits, error))
        return false;
    reader->has_moved |= block.moves;
    if (!program->unanchored_line && is_unanchored(&block))
        program->unanchored_line = reader->line;
    wait_for_valve(reader, block.modes.outputs);
    add_step(program, &block, clean, reader->line);
    ARRAY_LAST(&program->steps).changes_tool = changes_tool;
    ARRAY_LAST(&program->steps).tool = reader->tool;
    return true;
}

static bool read_line(GcodeTranslator *reader, const char *text, size_t size, Error *error)
{
    char clean[GCODE_MAX_LINE + 1];
    if (!gcode_clean(text, size, clean, error))
        return false;
    if (!clean[0])
        return true;
    if (!reader->context->translates)
        return clean[0] == '$'
                   ? FAIL(error, "Remove the line.", "a program may not hold $ commands")
                   : read_piece(reader, clean, false, error);
    bool ok = gcode_translate(reader, clean, error);
    for (size_t i = 0; ok && i < reader->piece_count; i++)
        ok = read_piece(reader, reader->pieces[i].text, (int)i == reader->changes_tool_at, error);
    return ok;
}

static void name_line(const char *text, size_t size, unsigned line, Error *error)
{
    enum { SHOWN = 48 };
    error_prefix(error, "line %u (%.*s%s)", line, (int)(size > SHOWN ? SHOWN : size), text,
                 size > SHOWN ? "..." : "");
}

static const char *line_end(const char *at, const char *end)
{
    while (at < end && *at != '\n' && *at != '\r')
        at++;
    return at;
}

static const char *next_line(const char *at, const char *end)
{
    at = line_end(at, end);
    return at + (at < end) + (end - at > 1 && at[0] == '\r' && at[1] == '\n');
}

static bool check_size(const char *text, size_t size, Error *error)
{
    size_t lines = 0;
    if (size > LIMIT_LINES && size <= LIMIT_TEXT_BYTES)
        for (const char *at = text; at < text + size; at = next_line(at, text + size))
            lines++;
    if (size > LIMIT_TEXT_BYTES || lines > LIMIT_LINES)
        return FAIL(error, "Split the program, or export it with a coarser tolerance.",
                    "the program has more than %d lines or %d MB", LIMIT_LINES,
                    LIMIT_TEXT_BYTES >> 20);
    return true;
}

bool gcode_read(const char *text, size_t size, const GcodeContext *context, GcodeProgram *program,
                Error *error)
{
    *program = (GcodeProgram){.end = context->start};
    if (!check_size(text, size, error))
        return false;
    const char *end = size ? text + size : text;
    GcodeTranslator reader = {context, program, .line = 1, .tool = GCODE_ABSENT,
                              .owed_motion = GCODE_ABSENT};
    for (const char *at = text; at != end; at = next_line(at, end), reader.line++) {
        size_t length = (size_t)(line_end(at, end) - at);
        if (!read_line(&reader, at, length, error)) {
            name_line(at, length, reader.line, error);
            gcode_program_free(program);
            return false;
        }
    }
    reader.line--;
    wait_for_valve(&reader, (GcodeOutputs){0}); /* the sender shuts what is left open */
    return program->steps.count > 0 ||
           FAIL(error, "Check that this is the right file.", "there is no G-code in it");
}

void gcode_program_free(GcodeProgram *program)
{
    ARRAY_FREE(&program->steps);
    text_free(&program->text);
}

const char *gcode_step_text(const GcodeProgram *program, size_t step)
{
    return program->text.data + program->steps.items[step].text_offset;
}
