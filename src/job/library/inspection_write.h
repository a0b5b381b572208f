/* An inspection as a file. */
#pragma once

#include "base/text.h"
#include "job/library/inspection.h"

/* `format` is "json", "csv", "png" or "svg". `title` is users' text. */
bool inspection_write(const Inspection *inspection, const Table *table, const char *title,
                      const char *format, Bytes *file, Error *error);
