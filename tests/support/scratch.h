/* A folder for one test program's files, removed when it exits. */
#pragma once

#include <stddef.h>

/* The path of `name` in that folder; the last sixteen stay valid. "" gives the folder itself. */
const char *scratch_path(const char *name);
/* Writes a file there and returns its path. */
const char *scratch_write(const char *name, const void *bytes, size_t size);
const char *scratch_write_text(const char *name, const char *text);
