#include "base/text.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/array.h"

const char *text_string(const Text *text)
{
    return text->data ? text->data : "";
}

char *text_reserve(Text *text, size_t more)
{
    text->data = array_grow(text->data, &text->capacity, text->size + more + 1, 1);
    text->data[text->size] = '\0';
    return text->data + text->size;
}

void text_commit(Text *text, size_t written)
{
    text->size += written;
    text->data[text->size] = '\0';
}

void text_add_bytes(Text *text, const void *bytes, size_t size)
{
    char *end = text_reserve(text, size);
    if (size)
        memcpy(end, bytes, size);
    text_commit(text, size);
}

void text_add(Text *text, const char *string)
{
    text_add_bytes(text, string, strlen(string));
}

void text_add_char(Text *text, char letter)
{
    text_add_bytes(text, &letter, 1);
}

void text_vprintf(Text *text, const char *format, va_list arguments)
{
    enum { USUAL_SIZE = 128 };
    va_list again;
    va_copy(again, arguments);
    int size = vsnprintf(text_reserve(text, USUAL_SIZE), USUAL_SIZE + 1, format, arguments);
    if (size > USUAL_SIZE)
        vsnprintf(text_reserve(text, (size_t)size), (size_t)size + 1, format, again);
    va_end(again);
    text_commit(text, size > 0 ? (size_t)size : 0);
}

void text_printf(Text *text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(text, format, arguments);
    va_end(arguments);
}

void text_add_number(Text *text, double value, int decimals)
{
    double scale = 1;
    for (int i = 0; i < decimals; i++)
        scale *= 10;
    double scaled = round(fabs(value) * scale);
    if (!(scaled < 1e18)) {
        text_printf(text, "%.0f", value);
        return;
    }
    unsigned long long digits = (unsigned long long)scaled;
    for (; decimals > 0 && digits % 10 == 0; decimals--)
        digits /= 10;
    char written[48];
    char *first = written + sizeof written;
    for (int place = 0; digits || place <= decimals; place++, digits /= 10) {
        if (place && place == decimals)
            *--first = '.';
        *--first = (char)('0' + digits % 10);
    }
    if (value < 0 && scaled > 0)
        *--first = '-';
    text_add_bytes(text, first, (size_t)(written + sizeof written - first));
}

void text_clear(Text *text)
{
    text->size = 0;
    if (text->data)
        text->data[0] = '\0';
}

void text_free(Text *text)
{
    free(text->data);
    *text = (Text){0};
}

bool string_copy(char *to, size_t size, const char *from)
{
    size_t length = strnlen(from, size);
    bool fits = length < size;
    if (!fits) {
        length = size - 1;
        while (length && ((unsigned char)from[length] & 0xC0) == 0x80)
            length--;
    }
    memmove(to, from, length);
    to[length] = '\0';
    return fits;
}

char *string_trim(char *string)
{
    static const char blanks[] = " \t\r\n\v\f";
    string += strspn(string, blanks);
    size_t length = strlen(string);
    while (length && strchr(blanks, string[length - 1]))
        string[--length] = '\0';
    return string;
}

bool string_to_number(const char *string, double *value)
{
    if (!*string || string[strspn(string, "0123456789+-.eE")])
        return false;
    char *end = NULL;
    double number = strtod(string, &end);
    if (*end || !isfinite(number))
        return false;
    *value = number;
    return true;
}
