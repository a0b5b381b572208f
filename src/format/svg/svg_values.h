/* The small languages inside SVG attributes: numbers, lengths, transforms and paths. */
#pragma once

#include "format/pattern/sketch.h"

/* Passes blanks and commas, and returns the letter after them. */
char svg_skip(const char **cursor);
bool svg_number(const char **cursor, double *number);

typedef struct {
    double number;
    double mm_each; /* of a real unit, such as "in"; 0 for px or none */
    bool percent;
} SvgLength;

bool svg_length(const char *words, SvgLength *length);
bool svg_transform(const char *words, Affine *transform);
/* Draws a path's "d". Returns where it stops making sense, or null. `filled` closes open figures,
 * as paint does. */
const char *svg_draw_path(Sketch *sketch, const char *data, bool filled);
