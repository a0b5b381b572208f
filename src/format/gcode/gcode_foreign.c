#include "format/gcode/gcode_foreign.h"

#include <stdio.h>
#include <string.h>

const char *gcode_note_text(GcodeNote note)
{
    static const char *const texts[GCODE_NOTE_COUNT] = {
        [NOTE_BLENDING] = "G64 or G61.1 is left out. The controller has its own rule for corners",
        [NOTE_OPTIONAL_STOP] = "M1, the optional stop, is left out. Write M0 to wait there",
        [NOTE_TOOL_CHANGE] = "M6 switches the tool off and waits for you to change it",
        [NOTE_TOOL_TABLE] = "G43 is left out. Z0 must have been set with this tool",
        [NOTE_SYSTEM_COMMAND] = "the $ command is left out. panto homes the machine when it must",
        [NOTE_LASER_MODE] = "$32 is not stored. The controller must already be in that mode",
        [NOTE_PARKING] = "a parking move goes only as far as the travel limits"};
    return texts[note];
}

/* Says more than "not supported" about what no rewriting can make safe. */
static bool check_possible(const GcodeLine *line, Error *error)
{
    static const char for_grbl[] = "Export the program again for GRBL.";
    static const struct {
        char letter;
        double first, last;
        const char *cause, *remedy;
    } kinds[] = {
        {'G', 41, 42, "the controller does not support cutter compensation",
         "Let the CAM program offset the path (\"in computer\"), and export it again."},
        {'G', 81, 89, "the controller does not support drilling cycles",
         "Export the program with its cycles written out as moves."},
        {'A', NAN, NAN, "panto does not support a rotary axis", "Export it for three axes."},
        {'B', NAN, NAN, "panto does not support a rotary axis", "Export it for three axes."},
        {'O', NAN, NAN, "the controller does not support subroutines and loops", for_grbl},
        {'M', 98, 99, "the controller does not support subroutines and loops", for_grbl}};
    if (strpbrk(line->text, "#["))
        return FAIL(error, for_grbl, "the controller does not support variables and formulas");
    if (gcode_line_has(line, 'E', NAN) && !gcode_line_has(line, 'Q', NAN))
        return FAIL(error, "Check that this is the right file.", "this is a 3D printer's program");
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        if (!strchr(line->text, kinds[i].letter))
            continue;
        bool found = isnan(kinds[i].first) && gcode_line_has(line, kinds[i].letter, NAN);
        for (int more = 0; kinds[i].first + more <= kinds[i].last && !found; more++)
            found = gcode_line_has(line, kinds[i].letter, kinds[i].first + more);
        if (found)
            return FAIL(error, kinds[i].remedy, "%s", kinds[i].cause);
    }
    return true;
}

static bool take_system_command(GcodeTranslator *translator, const char *command, Error *error)
{
    static const char *const questions[] = {"$", "$$", "$#", "$G", "$I", "$N"};
    GcodeProgram *program = translator->program;
    for (size_t i = 0; i < COUNT_OF(questions); i++)
        if (strcmp(command, questions[i]) == 0)
            return true;
    bool homes = strcmp(command, "$H") == 0 || strcmp(command, "$X") == 0;
    GcodeLaserMode mode = strcmp(command, "$32=1") == 0   ? LASER_MODE_ON
                          : strcmp(command, "$32=0") == 0 ? LASER_MODE_OFF
                                                          : LASER_MODE_EITHER;
    if (!homes && mode == LASER_MODE_EITHER)
        return FAIL(error, "Remove the line. If it is a setting, store it once in the console.",
                    "a program may not hold $ commands");
    gcode_translator_note(translator, homes ? NOTE_SYSTEM_COMMAND : NOTE_LASER_MODE);
    if (!translator->has_moved && !homes)
        program->laser_mode = mode;
    else if (translator->has_moved && (homes || mode != program->laser_mode))
        translator->closing_line = translator->line;
    return true;
}

/* Words that only restate what holds anyway: no offsets, no rotation, no cycles. */
static void drop_idle_words(GcodeLine *line)
{
    static const double idle[] = {15, 49, 69, 92.1, 97, 98, 99};
    for (size_t i = 0; i < COUNT_OF(idle); i++)
        gcode_line_drop(line, 'G', idle[i]);
    for (int motion = 0; motion <= 3; motion++)
        if (gcode_line_has(line, 'G', motion))
            gcode_line_drop(line, 'G', 80);
}

static void drop_noted_words(GcodeTranslator *translator, GcodeLine *line)
{
    bool blends = gcode_line_drop(line, 'G', 64);
    if (blends && !gcode_line_has(line, 'G', 4)) {
        gcode_line_drop(line, 'P', NAN);
        gcode_line_drop(line, 'Q', NAN);
    }
    if (blends || gcode_line_drop(line, 'G', 61.1))
        gcode_translator_note(translator, NOTE_BLENDING);
    /* GRBL ignores M1 and grblHAL waits at it. */
    if (gcode_line_drop(line, 'M', 1))
        gcode_translator_note(translator, NOTE_OPTIONAL_STOP);
    if (gcode_line_drop(line, 'G', 43)) {
        gcode_line_drop(line, 'H', NAN);
        gcode_translator_note(translator, NOTE_TOOL_TABLE);
    }
}

static GcodeLine *add_piece(GcodeTranslator *translator, const char *text)
{
    GcodeLine *piece = &translator->pieces[translator->piece_count++];
    string_copy(piece->text, sizeof piece->text, text);
    return piece;
}

/* The outputs go off before a hand comes near. What was on comes on again afterwards, since a
 * program may count on that, and a cutter that stands still breaks. */
static void change_tool(GcodeTranslator *translator, const GcodeLine *rest)
{
    GcodeOutputs on = translator->program->end.outputs;
    gcode_translator_note(translator, NOTE_TOOL_CHANGE);
    add_piece(translator, "M5M9");
    translator->changes_tool_at = (int)translator->piece_count;
    add_piece(translator, "M0");
    if (on.spindle != SPINDLE_OFF && !gcode_line_has(rest, 'M', 5)) {
        add_piece(translator, on.spindle == SPINDLE_FORWARD ? "M3" : "M4");
        gcode_line_add(add_piece(translator, "G4"), 'P', translator->context->spin_up_s, 3);
    }
    if (on.flood && !gcode_line_has(rest, 'M', 9))
        add_piece(translator, "M8");
    if (on.mist && !gcode_line_has(rest, 'M', 9))
        add_piece(translator, "M7");
}

bool gcode_translate(GcodeTranslator *translator, const char *clean, Error *error)
{
    const double most_tools = 1e6;
    GcodeLine line = {0};
    string_copy(line.text, sizeof line.text, clean);
    translator->piece_count = 0;
    translator->changes_tool_at = GCODE_ABSENT;
    if (clean[0] == '$')
        return take_system_command(translator, clean, error);
    if (!check_possible(&line, error))
        return false;
    if (strpbrk(clean, "GMT")) {
        double tool = gcode_line_value(&line, 'T');
        if (tool >= 0 && tool < most_tools && gcode_line_drop(&line, 'T', tool))
            translator->tool = (int)tool;
        drop_idle_words(&line);
        drop_noted_words(translator, &line);
        if (gcode_line_drop(&line, 'M', 6))
            change_tool(translator, &line);
    }
    return !line.text[0] || gcode_translate_move(translator, line, error);
}

void gcode_pause_reason(const GcodeStep *step, char *text, size_t size)
{
    static const char advice[] = "It must stick out as far as the one that set Z0.";
    if (!step->changes_tool)
        snprintf(text, size, "Line %u of the program waits for you (M0).", step->line);
    else if (step->tool == GCODE_ABSENT)
        snprintf(text, size, "Line %u asks for the next tool. %s", step->line, advice);
    else
        snprintf(text, size, "Line %u asks for tool %d. %s", step->line, step->tool, advice);
}
