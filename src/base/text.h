/* A growing run of bytes, always followed by a NUL, and the ways to put users' words into it so
 * that they stay words. Start from `Text text = {0}`. */
#pragma once

#include <stdarg.h>
#include <stddef.h>

#include "base/error.h"

typedef struct {
    char *data; /* null until something is added; text_string() is never null */
    size_t size, capacity;
} Text;

/* The same buffer when it holds a binary file. */
typedef Text Bytes;

const char *text_string(const Text *text);
/* Makes room for `more` bytes and returns where they go; text_commit() counts those written. */
char *text_reserve(Text *text, size_t more);
void text_commit(Text *text, size_t written);
void text_add_bytes(Text *text, const void *bytes, size_t size);
void text_add(Text *text, const char *string);
void text_add_char(Text *text, char letter);
void text_printf(Text *text, const char *format, ...) PRINTF_LIKE(2);
void text_vprintf(Text *text, const char *format, va_list arguments);
/* At most `decimals` (0 to 9) after a point, no trailing zeros, never "-0". */
void text_add_number(Text *text, double value, int decimals);
void text_clear(Text *text);
void text_free(Text *text);

/* Valid UTF-8 with controls, direction overrides and stray bytes shown as '?'. */
void text_add_printable(Text *text, const char *words);
/* Printable ASCII alone: accents are dropped, and other letters become '?'. */
void text_add_ascii(Text *text, const char *words);
void text_add_xml(Text *text, const char *words);
/* One quoted field that a spreadsheet will not run as a formula. */
void text_add_csv_field(Text *text, const char *words);

/* Copies that always end in a NUL and never cut a UTF-8 letter. False when the copy is short. */
bool string_copy(char *to, size_t size, const char *from);
bool string_copy_printable(char *to, size_t size, const char *from);
/* Cuts the blanks off both ends, in place. */
char *string_trim(char *string);
/* A whole string as a finite decimal number with a point; no hexadecimal, NaN or infinity. */
bool string_to_number(const char *string, double *value);

/* Reads one letter and advances. A malformed sequence gives -1 and advances one byte. */
long utf8_next(const char **cursor);
void text_add_utf8(Text *text, long code_point);
