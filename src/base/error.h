/* A failure as a person reads it: what went wrong, where on the table, and what to do.
 * Functions that can fail return false and fill the Error that they were given. */
#pragma once

#include <stdbool.h>

/* The values are the program's exit statuses. */
typedef enum { BLAME_NONE = 0, BLAME_INPUT = 1, BLAME_USAGE = 2 } Blame;

typedef struct {
    Blame blame;
    char cause[640];  /* lower case, no full stop: "patch 3 crosses the table's edge at X12 Y4" */
    char remedy[320]; /* a sentence: "Move it onto the lit area." */
    bool has_place;   /* the preview marks the place */
    double x_mm, y_mm;
} Error;

#define PRINTF_LIKE(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))

/* All of these accept a null error. The cause is made safe to show on a terminal. */
void error_set(Error *error, Blame blame, const char *remedy, const char *cause, ...)
    PRINTF_LIKE(4);
void error_set_place(Error *error, double x_mm, double y_mm);
/* Puts "CONTEXT: " before the cause. */
void error_prefix(Error *error, const char *context, ...) PRINTF_LIKE(2);

/* The remedy when panto's own result fails one of its checks. */
#define PLANNER_FAULT "This is a fault in panto. Keep the photo and the settings, and report it."

static inline bool error_failed(void)
{
    return false;
}

/* `return FAIL(error, "Remedy.", "cause %d", n);` when the input or a device is at fault. */
#define FAIL(error, ...) (error_set(error, BLAME_INPUT, __VA_ARGS__), error_failed())
/* The same when the command line or the settings are. */
#define FAIL_USAGE(error, ...) (error_set(error, BLAME_USAGE, __VA_ARGS__), error_failed())
/* The same with a place on the table. The cause should name it too. */
#define FAIL_AT(error, x_mm, y_mm, ...)                                                            \
    (error_set(error, BLAME_INPUT, __VA_ARGS__), error_set_place(error, x_mm, y_mm), error_failed())
