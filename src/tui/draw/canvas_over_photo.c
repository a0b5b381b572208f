/* A cell that holds both a line and the photo. The photo stays behind the line, since the point of
 * showing both is to see whether the outline lies on the photo's edge. */
#include "tui/draw/canvas_private.h"

#include <curses.h>

enum { LIGHT_SHADE = 0x2591, BRIGHTER = 8 };

/* Greys are dimmed by this much, so that every pen shows on the lit table too. */
static const double DIMMED = 0.55;

static int photo_colour(const Canvas *canvas, int column, int half_row)
{
    if (style_look()->greys)
        return style_grey((int)(DIMMED * canvas_grey_at(canvas, column, half_row) + 0.5));
    return canvas_tone_at(canvas, column, half_row) == TONE_LIGHT ? COLOR_WHITE : COLOR_BLACK;
}

/* With eight colours the table is white, on which white and cyan cannot be seen. */
static int line_colour(Style style)
{
    int colour = style_foreground(style);
    if (style_look()->greys)
        return BRIGHTER + (colour < 0 ? COLOR_WHITE : colour);
    return colour < 0 ? COLOR_RED : colour == COLOR_CYAN ? COLOR_BLUE : colour;
}

static void show_without_colour(const Canvas *canvas, int column, int row, uint32_t glyph)
{
    int x = canvas->area.x + column, y = canvas->area.y + row;
    bool dark = canvas_tone_at(canvas, column, 2 * row) == TONE_DARK ||
                canvas_tone_at(canvas, column, 2 * row + 1) == TONE_DARK;
    if (style_look()->glyphs == GLYPHS_BLOCKS)
        draw_glyph(x, y, glyph == ' ' && dark ? LIGHT_SHADE : glyph, STYLE_PLAIN);
    else
        draw_glyph(x, y, glyph, dark ? STYLE_BADGE_CALM : STYLE_PLAIN);
}

void canvas_show_over_photo(const Canvas *canvas, int column, int row, uint32_t glyph, Style style)
{
    const Look *look = style_look();
    if (!look->colour) {
        show_without_colour(canvas, column, row, glyph);
        return;
    }
    int upper = photo_colour(canvas, column, 2 * row);
    int lower = photo_colour(canvas, column, 2 * row + 1);
    int front = line_colour(style), back = look->greys ? (upper + lower) / 2 : upper;
    if (glyph == UPPER_HALF || glyph == LOWER_HALF) {
        back = glyph == UPPER_HALF ? lower : upper;
    } else if (glyph == ' ' && upper != lower && look->half_blocks) {
        glyph = UPPER_HALF;
        front = upper;
        back = lower;
    }
    draw_coloured(canvas->area.x + column, canvas->area.y + row, glyph, front, back);
}
