/* Whole files in and out. A write either replaces the file completely or leaves it as it was. */
#pragma once

#include <limits.h>

#include "base/text.h"

/* Replaces the contents of `bytes`. A file over `limit_bytes` is refused before it is read. */
bool file_read(const char *path, size_t limit_bytes, Bytes *bytes, Error *error);
/* The same, then text_decode(). */
bool file_read_text(const char *path, size_t limit_bytes, Text *text, Error *error);
/* Turns text as people save it (a BOM, UTF-16, Windows-1252, CRLF or CR) into UTF-8 with LF,
 * in place. Refuses what is not text. */
bool text_decode(Text *text, Error *error);

/* Written beside the target, synced and renamed over it; permissions and symlinks are kept. */
bool file_write(const char *path, const void *bytes, size_t size, Error *error);
bool file_exists(const char *path);
bool file_same(const char *path, const char *other_path);
/* Creates the directory and its parents. */
bool directory_create(const char *path, unsigned mode, Error *error);

/* What follows the last slash. */
const char *path_name(const char *path);
/* What follows the name's last dot, or "". Compare with strcasecmp(). */
const char *path_extension(const char *path);
/* These return false when the result does not fit. An absolute `name` stands alone. */
bool path_join(char joined[PATH_MAX], const char *directory, const char *name);
bool path_directory(char directory[PATH_MAX], const char *path);
