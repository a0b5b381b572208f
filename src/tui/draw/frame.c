/* The parts of draw.h that are not text: in Unicode where the terminal has it, else in ASCII. */
#include "tui/draw/draw.h"

#include <curses.h>
#include <math.h>

enum { FULL_BLOCK = 0x2588, LIGHT_SHADE = 0x2591 };

void draw_glyph(int x, int y, uint32_t code_point, Style style)
{
    wchar_t text[] = {(wchar_t)code_point, 0};
    style_use(style);
    mvaddnwstr(y, x, text, 1);
}

void draw_coloured(int x, int y, uint32_t code_point, int foreground, int background)
{
    wchar_t text[] = {(wchar_t)code_point, 0};
    style_use_colours(foreground, background);
    mvaddnwstr(y, x, text, 1);
}

void draw_fill(Rect area, Style style)
{
    for (int y = area.y; y < area.y + area.height; y++)
        for (int x = area.x; x < area.x + area.width; x++)
            draw_glyph(x, y, ' ', style);
}

static void draw_piece(int x, int y, uint32_t unicode, char ascii)
{
    draw_glyph(x, y, style_look()->utf8 ? unicode : (uint32_t)ascii, STYLE_FRAME);
}

void draw_rule(Rect *area)
{
    Rect line = rect_take_top(area, 1);
    for (int x = line.x; line.height > 0 && x < line.x + line.width; x++)
        draw_piece(x, line.y, 0x2500, '-');
}

Rect draw_frame(Rect area, const char *title, bool focused)
{
    if (area.width < 2 || area.height < 2)
        return (Rect){area.x, area.y, 0, 0};
    int right = area.x + area.width - 1;
    int bottom = area.y + area.height - 1;
    draw_fill(area, STYLE_PLAIN);
    draw_rule(&(Rect){area.x, area.y, area.width, 1});
    draw_rule(&(Rect){area.x, bottom, area.width, 1});
    for (int y = area.y; y < bottom; y++) {
        draw_piece(area.x, y, 0x2502, '|');
        draw_piece(right, y, 0x2502, '|');
    }
    draw_piece(area.x, area.y, 0x250c, '+');
    draw_piece(right, area.y, 0x2510, '+');
    draw_piece(area.x, bottom, 0x2514, '+');
    draw_piece(right, bottom, 0x2518, '+');
    Rect heading = {area.x + 2, area.y, area.width - 4, 1};
    if (focused)
        draw_span(&heading, STYLE_SELECTED, "[%s]", title);
    else
        draw_span(&heading, STYLE_STRONG, " %s ", title);
    return rect_inset(area, 1, 1);
}

void draw_joint(int x, int y, Joint joint)
{
    static const uint32_t joints[] = {0x252c, 0x2534, 0x251c, 0x2524};
    draw_piece(x, y, joints[joint], '+');
}

void draw_bar(Rect line, double fraction)
{
    bool utf8 = style_look()->utf8;
    int filled = (int)(fmin(fmax(fraction, 0), 1) * line.width);
    for (int i = 0; line.height > 0 && i < line.width; i++) {
        if (i < filled)
            draw_glyph(line.x + i, line.y, utf8 ? FULL_BLOCK : '#', STYLE_GOOD);
        else
            draw_glyph(line.x + i, line.y, utf8 ? LIGHT_SHADE : '.', STYLE_PLAIN);
    }
}
