/* Word-by-word changes to a cleaned line of G-code. */
#pragma once

#include "format/gcode/gcode_words.h"

/* With room to grow past what a controller takes, which is checked when the line is read. */
typedef struct {
    char text[3 * GCODE_MAX_LINE];
} GcodeLine;

/* In these a value of NAN stands for any. A malformed line has no words past its fault. */
bool gcode_line_has(const GcodeLine *line, char letter, double value);
/* The first such word's value, or NAN. */
double gcode_line_value(const GcodeLine *line, char letter);
/* True if there was such a word. */
bool gcode_line_drop(GcodeLine *line, char letter, double value);
void gcode_line_add(GcodeLine *line, char letter, double value, int decimals);

/* Turns M3 into M4 and M4 into M3, in place. `$` commands are left alone. */
void gcode_swap_spindle_directions(char *text);
