#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

#include "base/text.h"

void error_set(Error *error, Blame blame, const char *remedy, const char *cause, ...)
{
    if (!error)
        return;
    /* The arguments may point into the error that is being replaced. */
    Error next = {.blame = blame};
    char raw[sizeof next.cause];
    va_list arguments;
    va_start(arguments, cause);
    vsnprintf(raw, sizeof raw, cause, arguments);
    va_end(arguments);
    string_copy_printable(next.cause, sizeof next.cause, raw);
    string_copy_printable(next.remedy, sizeof next.remedy, remedy ? remedy : "");
    *error = next;
}

void error_set_place(Error *error, double x_mm, double y_mm)
{
    if (!error)
        return;
    error->has_place = true;
    error->x_mm = x_mm;
    error->y_mm = y_mm;
}

void error_prefix(Error *error, const char *context, ...)
{
    if (!error)
        return;
    Text whole = {0};
    va_list arguments;
    va_start(arguments, context);
    text_vprintf(&whole, context, arguments);
    va_end(arguments);
    text_printf(&whole, ": %s", error->cause);
    string_copy_printable(error->cause, sizeof error->cause, whole.data);
    text_free(&whole);
}
