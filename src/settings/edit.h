/* Changes one value in a settings file, and keeps its comments, order and spacing. */
#pragma once

#include "base/text.h"

/* `name` is "section.key". The value is checked first; a missing key or section is added. */
bool settings_edit_text(Text *ini, const char *name, const char *value, Error *error);
/* Creates the file if need be. It is saved as UTF-8 with LF line ends. */
bool settings_edit_file(const char *path, const char *name, const char *value, Error *error);
