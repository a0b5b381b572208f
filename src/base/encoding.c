/* Text files as editors and spreadsheets save them, brought to UTF-8 with LF line ends. */
#include <iconv.h>
#include <stdint.h>
#include <string.h>

#include "base/file.h"

static bool begins(const Text *text, const char *mark, size_t size)
{
    return text->size >= size && !memcmp(text->data, mark, size);
}

/* Null for an encoding of single bytes. Without a mark, UTF-16 shows in its first ASCII letter. */
static const char *wide_encoding(const Text *text)
{
    if (begins(text, "\xFF\xFE\0\0", 4))
        return "UTF-32LE";
    if (begins(text, "\0\0\xFE\xFF", 4))
        return "UTF-32BE";
    if (text->size < 2 || text->size % 2)
        return NULL;
    if (begins(text, "\xFF\xFE", 2) || (text->data[0] && !text->data[1]))
        return "UTF-16LE";
    if (begins(text, "\xFE\xFF", 2) || (!text->data[0] && text->data[1]))
        return "UTF-16BE";
    return NULL;
}

static bool convert(Text *text, const char *encoding)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return false;
    Text utf8 = {0};
    size_t left = text->size, room = 2 * text->size;
    char *from = text->data, *to = text_reserve(&utf8, room);
    bool ok = iconv(converter, &from, &left, &to, &room) != (size_t)-1;
    iconv_close(converter);
    text_commit(&utf8, (size_t)(to - utf8.data));
    text_free(text);
    *text = utf8;
    return ok;
}

static long from_windows_1252(unsigned char byte)
{
    static const uint16_t upper_controls[32] = {
        0x20AC, '?',    0x201A, 0x192,  0x201E, 0x2026, 0x2020, 0x2021, 0x2C6,  0x2030, 0x160,
        0x2039, 0x152,  '?',    0x17D,  '?',    '?',    0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x2DC,  0x2122, 0x161,  0x203A, 0x153,  '?',    0x17E,  0x178};
    return byte >= 0x80 && byte < 0xA0 ? upper_controls[byte - 0x80] : byte;
}

/* QueuedRequest by letter, since a file edited on two systems may mix both encodings. */
static void normalise(Text *text)
{
    Text clean = {0};
    text_reserve(&clean, text->size);
    for (const char *cursor = text_string(text); *cursor;) {
        const char *plain = cursor;
        while (*cursor && (unsigned char)*cursor < 0x80 && *cursor != '\r')
            cursor++;
        text_add_bytes(&clean, plain, (size_t)(cursor - plain));
        if (*cursor == '\r') {
            size_t returns = strspn(cursor, "\r");
            cursor += cursor[returns] == '\n' ? returns + 1 : 1;
            text_add_char(&clean, '\n');
        } else if (*cursor) {
            long code = utf8_next(&cursor);
            if (code != 0xFEFF)
                text_add_utf8(&clean, code < 0 ? from_windows_1252(cursor[-1]) : code);
        }
    }
    if (clean.size && clean.data[clean.size - 1] == 0x1A) /* DOS's end-of-file mark */
        clean.data[--clean.size] = '\0';
    text_free(text);
    *text = clean;
}

bool text_decode(Text *text, Error *error)
{
    const char *wide = wide_encoding(text);
    if ((wide && !convert(text, wide)) || memchr(text_string(text), '\0', text->size))
        return FAIL(error, "Check that this is the right file, and save it as plain text.",
                    "this is not a text file, or it is damaged");
    normalise(text);
    return true;
}
