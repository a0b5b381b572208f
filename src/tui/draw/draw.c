/* The text of draw.h. UTF-8 is first turned into characters that this terminal can show, and then
 * measured, cut and wrapped by the columns that those take. */
#include "tui/draw/draw.h"

#include "base/text.h"

#include <curses.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <wchar.h>

enum { LONGEST_TEXT = 8192, PROPERTY_COLUMNS = 9, ELLIPSIS = 0x2026 };

typedef struct {
    wchar_t characters[LONGEST_TEXT];
    int count;
} Shown;

/* Latin-1's letters without their accents, so that names stay readable in ASCII. */
static wchar_t ascii_stand_in(int code)
{
    static const char letters[] =
        "AAAAAAACEEEEIIIIDNOOOOOxOUUUUYPsaaaaaaaceeeeiiiidnooooo/ouuuuypy";
    return code >= 0xc0 && code <= 0xff ? (unsigned char)letters[code - 0xc0] : L'?';
}

static wchar_t showable(int code)
{
    bool reorders = (code >= 0x202a && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069);
    if (code == '\n' || (code >= ' ' && code < 0x7f))
        return code;
    if (!style_look()->utf8)
        return ascii_stand_in(code);
    return code < 0xa0 || reorders || wcwidth(code) < 0 ? L'?' : code;
}

uint32_t draw_showable(long code_point)
{
    return (uint32_t)showable((int)code_point);
}

static void show_text(Shown *shown, const char *text)
{
    for (shown->count = 0; *text && shown->count < LONGEST_TEXT; shown->count++)
        shown->characters[shown->count] = showable((int)utf8_next(&text));
}

static void show_format(Shown *shown, const char *format, va_list arguments)
{
    char text[LONGEST_TEXT];
    vsnprintf(text, sizeof text, format, arguments);
    show_text(shown, text);
}

#define SHOW_ARGUMENTS(shown, format)                                                              \
    do {                                                                                           \
        va_list arguments;                                                                         \
        va_start(arguments, format);                                                               \
        show_format(shown, format, arguments);                                                     \
        va_end(arguments);                                                                         \
    } while (0)

static int columns_of(const wchar_t *characters, int count)
{
    int columns = 0;
    for (int i = 0; i < count; i++)
        columns += characters[i] < 0x80 ? 1 : wcwidth(characters[i]);
    return columns;
}

static int count_that_fits(const wchar_t *characters, int count, int width)
{
    int fits = 0;
    while (fits < count && (width -= columns_of(characters + fits, 1)) >= 0)
        fits++;
    return fits;
}

static void put(Rect *line, Style style, const wchar_t *characters, int count)
{
    if (line->height <= 0 || line->width <= 0)
        return;
    bool cut = columns_of(characters, count) > line->width;
    if (cut)
        count = count_that_fits(characters, count, line->width - 1);
    style_use(style);
    move(line->y, line->x);
    for (int i = 0; i < count; i++)
        addnwstr(characters[i] == '\n' ? L" " : characters + i, 1);
    rect_take_left(line, columns_of(characters, count));
    if (cut) {
        draw_glyph(line->x, line->y, style_look()->utf8 ? ELLIPSIS : '~', style);
        rect_take_left(line, line->width);
    }
}

static void put_right(Rect *line, Style style, const Shown *shown)
{
    Rect place = rect_take_right(line, columns_of(shown->characters, shown->count));
    put(&place, style, shown->characters, shown->count);
}

/* How many characters make the first row; `skip` is that and the space or newline after it. */
static int wrap(const wchar_t *characters, int count, int width, int *skip)
{
    int fits = count_that_fits(characters, count, width);
    int length = fits > 0 ? fits : 1;
    *skip = length;
    for (int i = 0; i <= fits && i < count; i++) {
        if (characters[i] == '\n' || (characters[i] == ' ' && fits < count && i > 0)) {
            length = i;
            *skip = i + 1;
        }
        if (characters[i] == '\n')
            break;
    }
    return length;
}

int draw_width(const char *text)
{
    Shown shown;
    show_text(&shown, text);
    return columns_of(shown.characters, shown.count);
}

void draw_span(Rect *line, Style style, const char *format, ...)
{
    Shown shown;
    SHOW_ARGUMENTS(&shown, format);
    put(line, style, shown.characters, shown.count);
}

void draw_span_right(Rect *line, Style style, const char *format, ...)
{
    Shown shown;
    SHOW_ARGUMENTS(&shown, format);
    if (columns_of(shown.characters, shown.count) <= line->width)
        put_right(line, style, &shown);
}

void draw_column(Rect *line, int width, Style style, const char *format, ...)
{
    Shown shown;
    SHOW_ARGUMENTS(&shown, format);
    Rect column = rect_take_left(line, abs(width));
    rect_take_left(line, 1);
    if (width < 0)
        put_right(&column, style, &shown);
    else
        put(&column, style, shown.characters, shown.count);
}

void draw_row(Rect *area, Style style, const char *format, ...)
{
    Shown shown;
    SHOW_ARGUMENTS(&shown, format);
    Rect line = rect_take_top(area, 1);
    put(&line, style, shown.characters, shown.count);
}

void draw_property(Rect *area, const char *label, Style style, const char *format, ...)
{
    Shown shown;
    SHOW_ARGUMENTS(&shown, format);
    Rect line = rect_take_top(area, 1);
    draw_column(&line, clamp_int(draw_width(label), PROPERTY_COLUMNS, line.width), STYLE_LABEL,
                "%s", label);
    put(&line, style, shown.characters, shown.count);
}

void draw_paragraph(Rect *area, Style style, const char *format, ...)
{
    Shown shown;
    SHOW_ARGUMENTS(&shown, format);
    for (int at = 0, skip = 0; at < shown.count && area->height > 0; at += skip) {
        int length = wrap(shown.characters + at, shown.count - at, area->width, &skip);
        Rect line = rect_take_top(area, 1);
        bool cut = area->height == 0 && at + skip < shown.count;
        if (cut)
            length = wrap(shown.characters + at, shown.count - at, line.width - 1, &skip);
        put(&line, style, shown.characters + at, length);
        if (cut)
            draw_span(&line, style, "%s", style_look()->utf8 ? "\u2026" : "~");
    }
}

int draw_paragraph_rows(const char *text, int width)
{
    Shown shown;
    show_text(&shown, text);
    int rows = 0;
    for (int at = 0, skip = 0; at < shown.count; at += skip, rows++)
        wrap(shown.characters + at, shown.count - at, width, &skip);
    return rows;
}

void draw_scrolled(Rect area, int top, Style style, const char *text)
{
    Shown shown;
    show_text(&shown, text);
    for (int at = 0, skip = 0, row = 0; at < shown.count; at += skip, row++) {
        int length = wrap(shown.characters + at, shown.count - at, area.width, &skip);
        Rect line = rect_take_top(&area, row >= top);
        put(&line, style, shown.characters + at, length);
    }
}
