/* Naming a patch of the photo, which makes it a part of the library. */
#pragma once

#include "tui/screen.h"

void teach_form_open(Screen *screen, int patch);
/* Ignores the case of ASCII letters, as the library does. NULL when the list has none. */
const PartRow *library_row_named(const LibraryList *library, const char *name);
/* What is wrong with a part's name, or NULL. Good until the next call. */
const char *part_name_complaint(const char *name);
