#include "format/gcode/gcode_write.h"

#include <ctype.h>
#include <string.h>

#include "format/gcode/gcode_words.h"

enum { DECIMALS = 4, MOST_LINE_LETTERS = 79 };
/* An arc that bulges by less than the last digit is a line. */
#define FLAT_ARC_MM 1e-4

typedef struct {
    Text *program;
    Ints *step_of_line;
    int step;
    bool has_z;
    /* What the controller has been told; NAN until it has. */
    Vec3 at;
    double feed_mm_min;
} Writer;

static double rounded(double mm)
{
    return round(mm * 1e4) / 1e4;
}

static Vec2 rounded_xy(Vec2 point)
{
    return vec2(rounded(point.x), rounded(point.y));
}

static void end_line(Writer *writer)
{
    text_add_char(writer->program, '\n');
    if (writer->step_of_line)
        ARRAY_PUSH(writer->step_of_line, writer->step);
}

static void add_line(Writer *writer, const char *line)
{
    text_add(writer->program, line);
    end_line(writer);
}

static void add_word(Writer *writer, const char *letter, double value, int decimals)
{
    text_add(writer->program, letter);
    text_add_number(writer->program, value, decimals);
}

/* GRBL acts on ! ~ and ? even in a comment, and LinuxCNC on one that begins with a keyword. */
static void add_title(Writer *writer, const char *title)
{
    Text ascii = {0};
    text_add_ascii(&ascii, title);
    for (size_t i = 0; i < ascii.size; i++)
        if (strchr("()!~?%;$", ascii.data[i]))
            ascii.data[i] = '_';
    text_printf(writer->program, "(panto: %.70s)", text_string(&ascii));
    end_line(writer);
    text_free(&ascii);
}

/* `offset` is an arc's centre from its start. */
static void add_move(Writer *writer, StepKind kind, Vec3 to, Vec2 offset, double feed_mm_s,
                     bool moves_xy)
{
    static const char *const codes[] = {
        [STEP_RAPID] = "G0", [STEP_LINE] = "G1", [STEP_ARC_CW] = "G2", [STEP_ARC_CCW] = "G3"};
    Vec2 xy = rounded_xy(vec3_xy(to));
    bool writes_xy = moves_xy && (xy.x != writer->at.x || xy.y != writer->at.y);
    bool writes_z = writer->has_z && rounded(to.z) != writer->at.z;
    if (!writes_xy && !writes_z)
        return;
    text_add(writer->program, codes[kind]);
    if (writes_xy) {
        add_word(writer, " X", writer->at.x = xy.x, DECIMALS);
        add_word(writer, " Y", writer->at.y = xy.y, DECIMALS);
    }
    if (writes_z)
        add_word(writer, " Z", writer->at.z = rounded(to.z), DECIMALS);
    if (kind == STEP_ARC_CW || kind == STEP_ARC_CCW) {
        add_word(writer, " I", offset.x, DECIMALS);
        add_word(writer, " J", offset.y, DECIMALS);
    }
    if (kind != STEP_RAPID && feed_mm_s * 60 != writer->feed_mm_min)
        add_word(writer, " F", writer->feed_mm_min = feed_mm_s * 60, 1);
    end_line(writer);
}

static bool add_arc_part(Writer *writer, const Step *arc, Vec3 from, Vec3 to, Error *error)
{
    Vec2 start = rounded_xy(vec3_xy(from)), offset = rounded_xy(vec2_sub(arc->centre, start));
    double end_radius_mm = vec2_distance(rounded_xy(vec3_xy(to)), vec2_add(start, offset));
    if (fabs(vec2_length(offset) - end_radius_mm) > 0.004) /* GRBL allows 0.005 */
        return FAIL_AT(error, to.x, to.y, PLANNER_FAULT,
                       "the arc to X%.3f Y%.3f has two different radii", to.x, to.y);
    add_move(writer, arc->kind, to, offset, arc->feed_mm_s, true);
    return true;
}

/* When an arc's ends nearly meet, rounding and the controller's single precision decide between no
 * turn and a whole one. So a flat arc is written as a line, and a nearly whole one in halves. */
static bool add_arc(Writer *writer, const Step *arc, Vec3 from, Error *error)
{
    double radius_mm = vec2_distance(vec3_xy(from), arc->centre);
    double chord_mm = vec2_distance(vec3_xy(from), vec3_xy(arc->to));
    /* Every arc bulges by c^2 / 8r at least, which spares most of them the angle. */
    bool bulges = chord_mm * chord_mm > 8 * radius_mm * FLAT_ARC_MM ||
                  radius_mm * (1 - cos(step_sweep_rad(arc, from) / 2)) >= FLAT_ARC_MM;
    if (!bulges || radius_mm < 0.005) {
        add_move(writer, STEP_LINE, arc->to, vec2(0, 0), arc->feed_mm_s, true);
        return true;
    }
    if (isnan(writer->at.x))
        add_move(writer, STEP_RAPID, from, vec2(0, 0), 0, true);
    if (chord_mm > 0.05 || fabs(step_sweep_rad(arc, from)) < M_PI)
        return add_arc_part(writer, arc, from, arc->to, error);
    Vec3 middle = step_point(arc, from, 0.5);
    return add_arc_part(writer, arc, from, middle, error) &&
           add_arc_part(writer, arc, middle, arc->to, error);
}

static bool add_motion(Writer *writer, const Step *step, Vec3 from, Error *error)
{
    if (!(vec3_length(step->to) < 1e5) || (step->kind != STEP_RAPID && !(step->feed_mm_s > 1e-3)))
        return FAIL(error, PLANNER_FAULT, "step %d of the path has no valid place or feed",
                    writer->step + 1);
    bool moves_z = writer->has_z && step->to.z != from.z;
    bool moves_xy = !moves_z || step->to.x != from.x || step->to.y != from.y;
    /* The tool's height is made certain before its first move sideways. */
    if (writer->has_z && isnan(writer->at.z) && moves_xy)
        add_move(writer, STEP_RAPID, from, vec2(0, 0), 0, false);
    if (step_is_arc(step))
        return add_arc(writer, step, from, error);
    add_move(writer, step->kind, step->to, vec2(0, 0), step->feed_mm_s, moves_xy);
    return true;
}

static bool write_lines(const char *key, const char *text, Text *lines, Error *error)
{
    char copy[SETTING_TEXT_SIZE], *rest = NULL;
    string_copy(copy, sizeof copy, text);
    text_reserve(lines, 0);
    for (char *line = strtok_r(copy, "|", &rest); line; line = strtok_r(NULL, "|", &rest)) {
        line = string_trim(line);
        for (char *letter = line; *letter; letter++)
            *letter = *letter == '\t' ? ' ' : (char)toupper((unsigned char)*letter);
        /* An X or a Y here would be a move that the verifier never saw. */
        if (line[strspn(line, "ABCDEFGHIJKLMNOPQRSTUVWZ0123456789+-. ")] ||
            strlen(line) > MOST_LINE_LETTERS)
            return FAIL_USAGE(error, "Use plain G-code words, with no X or Y and no comments.",
                              "gcode.%s cannot hold \"%s\"", key, line);
        if (*line)
            text_printf(lines, "%s\n", line);
    }
    return true;
}

bool gcode_write_action(ToolAction action, const Settings *settings, Text *lines, Error *error)
{
    const char *const table[][2] = {[TOOL_TIP_UP] = {"tip_up", settings->gcode.tip_up},
                                    [TOOL_TIP_DOWN] = {"tip_down", settings->gcode.tip_down},
                                    [TOOL_INK_ON] = {"ink_on", settings->gcode.ink_on},
                                    [TOOL_INK_OFF] = {"ink_off", settings->gcode.ink_off},
                                    [TOOL_SPIN_ON] = {"spin_on", settings->gcode.spin_on},
                                    [TOOL_SPIN_OFF] = {"spin_off", settings->gcode.spin_off},
                                    [TOOL_BEAM_ON] = {"beam_on", settings->gcode.beam_on},
                                    [TOOL_BEAM_OFF] = {"beam_off", settings->gcode.beam_off}};
    return write_lines(table[action][0], table[action][1], lines, error);
}

/* gcode.ink_pressure, with the recipe's pressure in place of {kpa} or {kpa*FACTOR}. */
static bool write_pressure(const Settings *settings, Text *lines, Error *error)
{
    const char *pattern = settings->gcode.ink_pressure, *mark = strstr(pattern, "{kpa");
    const char *rest = mark ? mark + strlen("{kpa") : "";
    double factor = 1;
    if (*rest == '*') {
        rest++;
        factor = gcode_number(&rest, &factor) ? factor : 0;
    }
    if (*rest != '}' || !(factor > 0 && factor < 1e6))
        return FAIL_USAGE(error,
                          "Write {kpa}, or {kpa*0.5} with your factor, where the value goes.",
                          "gcode.ink_pressure has no place for the pressure");
    Text filled = {0};
    text_add_bytes(&filled, pattern, (size_t)(mark - pattern));
    text_add_number(&filled, factor * settings->recipe.pressure_kpa, 3);
    text_add(&filled, rest + 1);
    bool ok = write_lines("ink_pressure", filled.data, lines, error);
    text_free(&filled);
    return ok;
}

static void count_lines(Writer *writer, const char *lines)
{
    for (; *lines && writer->step_of_line; lines++)
        if (*lines == '\n')
            ARRAY_PUSH(writer->step_of_line, writer->step);
}

/* At the head of a program that inks, so that the pressure settles during the first travel. */
static bool add_pressure(Writer *writer, const Toolpath *path, const Settings *settings,
                         Error *error)
{
    bool inks = false;
    for (size_t i = 0; i < path->steps.count && !inks; i++)
        inks =
            path->steps.items[i].kind == STEP_ACTION && path->steps.items[i].action == TOOL_INK_ON;
    if (!inks || !settings->gcode.ink_pressure[0] || settings->recipe.pressure_kpa == 0)
        return true;
    size_t before = writer->program->size;
    if (!write_pressure(settings, writer->program, error))
        return false;
    count_lines(writer, writer->program->data + before);
    return true;
}

static bool add_action(Writer *writer, ToolAction action, const Settings *settings, Error *error)
{
    size_t before = writer->program->size;
    if (!gcode_write_action(action, settings, writer->program, error))
        return false;
    const char *lines = writer->program->data + before;
    if (strchr(lines, 'F'))
        writer->feed_mm_min = NAN;
    if (strchr(lines, 'Z'))
        writer->at.z = NAN;
    count_lines(writer, lines);
    return true;
}

static bool add_step(Writer *writer, const Step *step, Vec3 from, const Settings *settings,
                     Error *error)
{
    if (step->kind == STEP_ACTION)
        return add_action(writer, step->action, settings, error);
    if (step->kind != STEP_DWELL)
        return add_motion(writer, step, from, error);
    add_word(writer, "G4 P", step->dwell_s, 3);
    end_line(writer);
    return true;
}

bool gcode_write(const Toolpath *path, const Settings *settings, const char *title, Text *program,
                 Ints *step_of_line, Error *error)
{
    Writer writer = {program, step_of_line, -1, path->has_z, {NAN, NAN, NAN}, NAN};
    if (title)
        add_title(&writer, title);
    add_line(&writer, "G21 G90 G17 G94");
    if (!add_pressure(&writer, path, settings, error))
        return false;
    for (size_t i = 0; i < path->steps.count; i++) {
        writer.step = (int)i;
        if (!add_step(&writer, &path->steps.items[i], toolpath_before(path, i), settings, error))
            return false;
    }
    writer.step = -1;
    add_line(&writer, "M2");
    return true;
}
