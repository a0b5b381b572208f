#include "format/rml_read.h"

#include <ctype.h>
#include <string.h>

#include "base/limits.h"

typedef enum { SETS_UP, RESETS, ABSOLUTE, RELATIVE, PEN_UP, PEN_DOWN, MOVES_3D, HOMES } Effect;

typedef struct {
    const char *name;
    Effect effect;
    size_t most_numbers; /* of a command that takes no points */
} Known;

static const Known KNOWN[] = {
    {"IN", RESETS, 0},   {"DF", RESETS, 0},    {"PA", ABSOLUTE, 0}, {"PR", RELATIVE, 0},
    {"PU", PEN_UP, 0},   {"PD", PEN_DOWN, 0},  {"VS", SETS_UP, 1},  {"!VZ", SETS_UP, 1},
    {"!PZ", SETS_UP, 2}, {"!MC", SETS_UP, 1},  {"!RC", SETS_UP, 1}, {"!DW", SETS_UP, 1},
    {"Z", MOVES_3D, 0},  {"!ZZ", MOVES_3D, 0}, {"V", SETS_UP, 1},   {"F", SETS_UP, 1},
    {"H", HOMES, 0},
};

static const char REMEDY[] = "Export the file again as plain RML-1.";
static const double FARTHEST_UNITS = 8388607;

typedef struct {
    const char *at;
    unsigned line;
    double unit_mm;
    bool relative;
    Doubles numbers;
    RmlProgram *program;
} Reader;

static void skip(Reader *reader, const char *letters)
{
    for (; *reader->at && strchr(letters, *reader->at); reader->at++)
        reader->line += *reader->at == '\n';
}

static const Known *read_name(Reader *reader)
{
    bool escaped = *reader->at == '^'; /* how a machine in mode 1 is given a mode 2 command */
    for (size_t i = 0; i < COUNT_OF(KNOWN); i++) {
        size_t length = strlen(KNOWN[i].name);
        if (!strncasecmp(reader->at + escaped, KNOWN[i].name, length) &&
            !isalpha((unsigned char)reader->at[escaped + length])) {
            text_printf(&reader->program->commands, "%s%s", escaped ? "^" : "", KNOWN[i].name);
            reader->at += escaped + length;
            return &KNOWN[i];
        }
    }
    return NULL;
}

static bool read_number(Reader *reader)
{
    char digits[24] = "";
    size_t length = strspn(reader->at, "+-.0123456789");
    double value = 0;
    if (!length || length >= sizeof digits)
        return false;
    memcpy(digits, reader->at, length);
    if (!string_to_number(digits, &value) || fabs(value) > FARTHEST_UNITS)
        return false;
    text_printf(&reader->program->commands, "%s%s", reader->numbers.count ? "," : "", digits);
    ARRAY_PUSH(&reader->numbers, value);
    reader->at += length;
    return true;
}

/* Up to the semicolon or the line's end. A list may go on over a line's end after a comma. */
static bool read_numbers(Reader *reader)
{
    reader->numbers.count = 0;
    skip(reader, " \t");
    while (!strchr(";\r\n", *reader->at)) {
        if (reader->numbers.count && *reader->at == ',') {
            reader->at++;
            skip(reader, " \t\r\n");
        }
        if (!read_number(reader))
            return false;
        skip(reader, " \t");
    }
    text_add_char(&reader->program->commands, ';');
    return true;
}

static void add_moves(Reader *reader, size_t axes)
{
    Toolpath *path = &reader->program->path;
    path->has_z |= axes == 3;
    for (size_t i = 0; i < reader->numbers.count; i += axes) {
        const double *units = reader->numbers.items + i;
        Vec3 from = toolpath_end(path);
        Vec3 to = vec3_scale(vec3(units[0], units[1], axes == 3 ? units[2] : 0), reader->unit_mm);
        if (reader->relative)
            to = vec3_add(from, to);
        to.z = axes == 3 ? to.z : from.z;
        toolpath_rapid_3d(path, to);
    }
}

static bool obey(Reader *reader, const Known *command)
{
    Toolpath *path = &reader->program->path;
    Effect effect = command->effect;
    if (effect == RESETS || effect == ABSOLUTE || effect == RELATIVE)
        reader->relative = effect == RELATIVE;
    if (effect == RESETS || effect == HOMES || effect == PEN_UP || effect == PEN_DOWN)
        path->working = effect == PEN_DOWN;
    if (effect == HOMES)
        toolpath_rapid(path, vec2(0, 0));
    if (effect == SETS_UP || effect == RESETS || effect == HOMES)
        return reader->numbers.count <= command->most_numbers;
    size_t axes = effect == MOVES_3D ? 3 : 2;
    if (reader->numbers.count % axes)
        return false;
    add_moves(reader, axes);
    return true;
}

static bool read_command(Reader *reader, Error *error)
{
    const char *start = reader->at;
    unsigned line = reader->line;
    const Known *command = read_name(reader);
    if (command && read_numbers(reader) && obey(reader, command))
        return reader->program->path.steps.count <= LIMIT_LINES ||
               FAIL(error, "Split the program.", "it has more than %d moves", LIMIT_LINES);
    return FAIL(error, REMEDY, "line %u: '%.*s' %s", line,
                (int)fmin((double)strcspn(start, ";\r\n"), 40), start,
                command ? "has the wrong numbers" : "is not an RML-1 command that panto knows");
}

bool rml_read(const char *text, double unit_mm, RmlProgram *program, Error *error)
{
    static const char between[] = " \t\r\n;\x03\x1a";
    *program = (RmlProgram){0};
    Reader reader = {.at = text, .line = 1, .unit_mm = unit_mm, .program = program};
    bool ok = true;
    for (skip(&reader, between); ok && *reader.at; skip(&reader, between))
        ok = read_command(&reader, error);
    ARRAY_FREE(&reader.numbers);
    return ok && (program->path.steps.count || FAIL(error, REMEDY, "it holds no moves"));
}

void rml_program_free(RmlProgram *program)
{
    text_free(&program->commands);
    toolpath_free(&program->path);
}
