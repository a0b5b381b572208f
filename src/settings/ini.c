#include "settings/ini.h"

#include <ini.h>
#include <pthread.h>
#include <string.h>

#include "base/limits.h"
#include "base/memory.h"

typedef struct {
    const char *text, *next_line;
    const char *line_start, *line_end;
    int line;
    IniVisitor visit;
    void *context;
    int refused_line;
    Error refusal;
} Reading;

/* Debian's inih takes at run time the options that upstream takes at compile time. */
static void configure_inih(void)
{
    ini_allow_multiline = false;       /* or an indented key would continue the one above */
    ini_allow_inline_comments = false; /* it knows no quotes; take_value() does */
    ini_stop_on_first_error = true;
    ini_use_stack = false;
    ini_max_line = ini_initial_alloc = 3 * LIMIT_SETTINGS_BYTES + 4; /* decoding can treble text */
}

static char *next_line(char *line, int size, void *stream)
{
    Reading *reading = stream;
    if (!*reading->next_line)
        return NULL;
    size_t length = strcspn(reading->next_line, "\n");
    reading->line_start = reading->next_line;
    reading->line_end = reading->line_start + length;
    reading->next_line = reading->line_end + (*reading->line_end == '\n');
    reading->line++;
    length = length < (size_t)size ? length : (size_t)size - 1;
    memcpy(line, reading->line_start, length);
    line[length] = '\0';
    /* No-break spaces come with text pasted from a document; two spaces keep the offsets. */
    const char *value = strpbrk(line, "\"'");
    for (char *space = line; (space = strstr(space, "\xC2\xA0")) && (!value || space < value);)
        space[0] = space[1] = ' ';
    return line;
}

static bool is_blank(char letter)
{
    return letter && strchr(" \t\r\v\f", letter);
}

/* ';' always opens a comment. '#' does after a blank or a number, so that "red#2" stays whole. */
static size_t unquoted_length(const char *raw)
{
    size_t numeric = strspn(raw, "0123456789+-.,x"), length = 0;
    while (raw[length] && raw[length] != ';' &&
           (raw[length] != '#' || (length > numeric && !is_blank(raw[length - 1]))))
        length++;
    while (length && is_blank(raw[length - 1]))
        length--;
    return length;
}

static const char *const quotes[][2] = {
    {"\"", "\""}, {"'", "'"}, {"\xE2\x80\x9C", "\xE2\x80\x9D"}, {"\xE2\x80\x98", "\xE2\x80\x99"}};

static int opening_quote(const char *raw)
{
    for (size_t i = 0; i < COUNT_OF(quotes); i++)
        if (!strncmp(raw, quotes[i][0], strlen(quotes[i][0])))
            return (int)i;
    return -1;
}

/* Inside quotes, a doubled quote stands for itself. `length` is what the value takes of `raw`. */
static bool take_value(const char *raw, Text *value, size_t *length, Error *error)
{
    int kind = opening_quote(raw);
    if (kind < 0) {
        *length = unquoted_length(raw);
        text_add_bytes(value, raw, *length);
        return true;
    }
    const char *quote = quotes[kind][1];
    size_t width = strlen(quote);
    for (const char *at = raw + width;; at += width) {
        const char *close = strstr(at, quote);
        if (!close)
            return FAIL_USAGE(error, "Close the quote.", "a quote is never closed");
        text_add_bytes(value, at, (size_t)(close - at));
        at = close + width;
        if (strncmp(at, quote, width) != 0) {
            *length = (size_t)(at - raw);
            return !unquoted_length(at) || FAIL_USAGE(error, "Put the whole value in the quotes.",
                                                      "text follows the closing quote");
        }
        text_add(value, quote);
    }
}

static int on_entry(void *user, const char *section, const char *key, const char *raw)
{
    Reading *reading = user;
    const char *start = reading->line_start + strcspn(reading->line_start, "=:") + 1;
    while (start < reading->line_end && *raw &&
           (is_blank(*start) || !strncmp(start, "\xC2\xA0", 2)))
        start += is_blank(*start) ? 1 : 2;
    char *header = string_duplicate(section);
    Text value = {0};
    size_t length = 0, offset = (size_t)(start - reading->text);
    bool ok = take_value(raw, &value, &length, &reading->refusal);
    IniEntry entry = {string_trim(header),
                      key,
                      text_string(&value),
                      reading->line,
                      offset,
                      offset + length,
                      (size_t)(reading->line_end - reading->text)};
    ok = ok && reading->visit(reading->context, &entry, &reading->refusal);
    if (!ok)
        reading->refused_line = reading->line;
    text_free(&value);
    free(header);
    return ok;
}

bool ini_visit(const char *text, const char *origin, IniVisitor visit, void *context, Error *error)
{
    static pthread_once_t configured = PTHREAD_ONCE_INIT;
    pthread_once(&configured, configure_inih);
    Reading reading = {.text = text, .next_line = text, .visit = visit, .context = context};
    if (!ini_parse_stream(next_line, &reading, on_entry, &reading))
        return true;
    if (!reading.refused_line)
        error_set(&reading.refusal, BLAME_USAGE,
                  "Write \"[section]\" or \"key = value\", or start a comment with \";\".",
                  "this line is not understood");
    error_prefix(&reading.refusal, "%s, line %d", origin, reading.line);
    if (error)
        *error = reading.refusal;
    return false;
}

void ini_add_value(Text *ini, const char *value)
{
    if (opening_quote(value) < 0 && !is_blank(*value) && unquoted_length(value) == strlen(value) &&
        !strstr(value, "\xC2\xA0")) {
        text_add(ini, value);
        return;
    }
    text_add_char(ini, '"');
    for (; *value; value++)
        text_printf(ini, "%s%c", *value == '"' ? "\"" : "", *value);
    text_add_char(ini, '"');
}
