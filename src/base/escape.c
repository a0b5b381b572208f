/* UTF-8, and the escapes of base/text.h that keep users' words from acting as anything else. */
#include <string.h>

#include "base/text.h"

long utf8_next(const char **cursor)
{
    static const long least[] = {0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)(*cursor)++;
    if (bytes[0] < 0x80)
        return bytes[0];
    if (bytes[0] < 0xC2 || bytes[0] > 0xF4)
        return -1;
    int more = 1 + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);
    long code = bytes[0] & (0x3F >> more);
    for (int i = 1; i <= more; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return -1;
        code = code << 6 | (bytes[i] & 0x3F);
    }
    if (code < least[more] || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF))
        return -1;
    *cursor += more;
    return code;
}

void text_add_utf8(Text *text, long code_point)
{
    static const int lead[] = {0, 0xC0, 0xE0, 0xF0};
    int more = (code_point >= 0x80) + (code_point >= 0x800) + (code_point >= 0x10000);
    text_add_char(text, (char)(lead[more] | code_point >> 6 * more));
    while (more--)
        text_add_char(text, (char)(0x80 | (code_point >> 6 * more & 0x3F)));
}

static long next_printable(const char **cursor)
{
    long code = utf8_next(cursor);
    bool control = code < 0x20 || (code >= 0x7F && code < 0xA0);
    bool reorders = (code >= 0x2028 && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
    return control || reorders || code == 0xFFFE || code == 0xFFFF ? '?' : code;
}

void text_add_printable(Text *text, const char *words)
{
    text_reserve(text, strlen(words));
    while (*words)
        text_add_utf8(text, next_printable(&words));
}

void text_add_ascii(Text *text, const char *words)
{
    static const char unaccented[] = /* U+00C0 to U+00FF */
        "AAAAAAACEEEEIIIIDNOOOOOxOUUUUYPsaaaaaaaceeeeiiiidnooooo/ouuuuypy";
    text_reserve(text, strlen(words));
    while (*words) {
        long code = next_printable(&words);
        if (code >= 0x300 && code < 0x370)
            continue; /* an accent stored apart from its letter */
        if (code >= 0xC0 && code <= 0xFF)
            code = (unsigned char)unaccented[code - 0xC0];
        text_add_char(text, (char)(code < 0x80 ? code : '?'));
    }
}

void text_add_xml(Text *text, const char *words)
{
    while (*words) {
        long code = next_printable(&words);
        if (code < 0x80 && strchr("<>&\"'", (int)code))
            text_printf(text, "&#%ld;", code);
        else
            text_add_utf8(text, code);
    }
}

void text_add_csv_field(Text *text, const char *words)
{
    char first = words[strspn(words, " ")];
    text_add(text, first && strchr("=+-@", first) ? "\"'" : "\"");
    while (*words) {
        long code = next_printable(&words);
        if (code == '"')
            text_add_char(text, '"');
        text_add_utf8(text, code);
    }
    text_add_char(text, '"');
}

bool string_copy_printable(char *to, size_t size, const char *from)
{
    Text printable = {0};
    text_add_printable(&printable, from);
    bool fits = string_copy(to, size, text_string(&printable));
    text_free(&printable);
    return fits;
}
