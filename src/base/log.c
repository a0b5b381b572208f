#include "base/log.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/text.h"

enum { RING_LINES = 512 };

static pthread_mutex_t ring_lock = PTHREAD_MUTEX_INITIALIZER;
static LogLine ring[RING_LINES];
static uint64_t newest;

static pthread_mutex_t file_lock = PTHREAD_MUTEX_INITIALIZER;
static uint64_t written;

void log_line(LogLevel level, const char *format, ...)
{
    LogLine line = {.calendar_s = clock_calendar_s(), .level = level};
    char raw[sizeof line.message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(raw, sizeof raw, format, arguments);
    va_end(arguments);
    string_copy_printable(line.message, sizeof line.message, raw);
    pthread_mutex_lock(&ring_lock);
    line.number = ++newest;
    ring[line.number % RING_LINES] = line;
    pthread_mutex_unlock(&ring_lock);
}

void log_error(const Error *error)
{
    log_line(LOG_LEVEL_ERROR, "%s. %s", error->cause, error->remedy);
}

size_t log_read(uint64_t after, LogLine *lines, size_t most)
{
    size_t count = 0;
    pthread_mutex_lock(&ring_lock);
    if (newest > RING_LINES && after < newest - RING_LINES)
        after = newest - RING_LINES;
    while (after < newest && count < most)
        lines[count++] = ring[++after % RING_LINES];
    pthread_mutex_unlock(&ring_lock);
    return count;
}

static void rotate_if_full(const char *path, size_t adding_bytes, size_t limit_bytes)
{
    struct stat about;
    if (stat(path, &about) || (size_t)about.st_size + adding_bytes <= limit_bytes / 2)
        return;
    Text older = {0};
    text_printf(&older, "%s.1", path);
    rename(path, older.data);
    text_free(&older);
}

static bool append(const char *path, const Text *entry, Error *error)
{
    int file = open(path, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0660);
    ssize_t put = file < 0 ? -1 : write(file, entry->data, entry->size);
    int code = put < 0 ? errno : ENOSPC;
    if (file >= 0)
        close(file);
    return put == (ssize_t)entry->size ||
           FAIL(error, "Check the folder's permissions and free space.",
                "cannot write the log %s: %s", path, strerror(code));
}

bool log_flush(const char *path, size_t limit_bytes, Error *error)
{
    static const char *const level_names[] = {"info", "warning", "error"};
    bool ok = true;
    Text entry = {0};
    LogLine line;
    pthread_mutex_lock(&file_lock);
    while (ok && log_read(written, &line, 1)) {
        char stamp[20];
        clock_format(stamp, line.calendar_s);
        text_clear(&entry);
        if (line.number > written + 1)
            text_printf(&entry, "%s warning %llu lines were lost\n", stamp,
                        (unsigned long long)(line.number - written - 1));
        text_printf(&entry, "%s %s %s\n", stamp, level_names[line.level], line.message);
        rotate_if_full(path, entry.size, limit_bytes);
        ok = append(path, &entry, error);
        if (ok)
            written = line.number;
    }
    pthread_mutex_unlock(&file_lock);
    text_free(&entry);
    return ok;
}
