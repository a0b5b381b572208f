/* INI text as people write it, through inih: any indentation, lines of any length, quotes, and
 * comments after a value. */
#pragma once

#include "base/text.h"

typedef struct {
    const char *section, *key, *value;
    int line;
    /* Where the value and its quotes stand in the text, and where its line ends. */
    size_t value_start, value_end, line_end;
} IniEntry;

typedef bool (*IniVisitor)(void *context, const IniEntry *entry, Error *error);

/* Visits each key of decoded text. A failure's cause begins with `origin` and the line. */
bool ini_visit(const char *text, const char *origin, IniVisitor visit, void *context, Error *error);
/* Adds a value, quoted if it would not read back otherwise. */
void ini_add_value(Text *ini, const char *value);
