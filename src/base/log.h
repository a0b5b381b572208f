/* The process's log. Any thread may add a line, and never waits for the disk: lines gather in a
 * ring in memory, which the screen reads and log_flush() appends to the file. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

typedef enum { LOG_LEVEL_INFO, LOG_LEVEL_WARNING, LOG_LEVEL_ERROR } LogLevel;

typedef struct {
    uint64_t number; /* counts up from 1 */
    double calendar_s;
    LogLevel level;
    char message[400]; /* printable */
} LogLine;

void log_line(LogLevel level, const char *format, ...) PRINTF_LIKE(2);
void log_error(const Error *error);
/* Copies up to `most` of the oldest lines still held whose number is above `after`. */
size_t log_read(uint64_t after, LogLine *lines, size_t most);

/* Appends what is new to `path`. A file that would pass half of `limit_bytes` is first renamed to
 * PATH.1, so that both together stay within it. Lines that could not be written wait in the ring.
 */
bool log_flush(const char *path, size_t limit_bytes, Error *error);
