/* Reduces a line of G-code, as any program saves it, to what is safe to put on the wire. GRBL acts
 * on real-time bytes even inside comments, so nothing but plain words may reach it. */
#pragma once

#include <stddef.h>

#include "base/error.h"
#include "format/gcode/gcode_words.h"

/* Drops comments, blanks, line and program numbers, `%` and needless digits, and raises letters to
 * capitals. The result may be empty. */
bool gcode_clean(const char *line, size_t size, char clean[GCODE_MAX_LINE + 1], Error *error);
