/* Turns what CAM programs write for other controllers into lines that all three firmwares run
 * alike, and says what to do about the rest. For gcode_read() alone. */
#pragma once

#include "format/gcode/gcode_edit.h"
#include "format/gcode/gcode_read.h"

enum { GCODE_MOST_PIECES = 8 };

typedef struct {
    const GcodeContext *context;
    GcodeProgram *program; /* as read so far */
    unsigned line;
    bool has_moved;
    int tool;        /* the last T word, or GCODE_ABSENT */
    int owed_motion; /* the file's motion mode, where a piece of ours has left another */
    /* A `$` command that was left out, which is harmless only if no move follows. */
    unsigned closing_line;

    /* What the present line has become. */
    GcodeLine pieces[GCODE_MOST_PIECES];
    size_t piece_count;
    int changes_tool_at; /* the piece that waits for it, or GCODE_ABSENT */
} GcodeTranslator;

bool gcode_translate(GcodeTranslator *translator, const char *clean, Error *error);

/* gcode_foreign_moves.c: adds the line as one piece or two. */
bool gcode_translate_move(GcodeTranslator *translator, GcodeLine line, Error *error);

static inline void gcode_translator_note(GcodeTranslator *translator, GcodeNote note)
{
    if (!translator->program->noted_lines[note])
        translator->program->noted_lines[note] = translator->line;
}
