/* Dots to the terminal's cells: as braille, as half blocks, or as the ASCII stroke that runs the
 * same way as they do. */
#include "tui/draw/canvas_private.h"

#include <math.h>

enum { BRAILLE = 0x2800, FULL_BLOCK = 0x2588 };

static const struct {
    Style style;
    char glyph; /* where there is no braille; 0 follows the line */
    const char *braille_sample;
} pens[PENS] = {
    [PEN_FAINT] = {STYLE_FRAME, '.', "\u2802\u2800"},
    [PEN_TRAVEL] = {STYLE_TRAVEL, '.', "\u2802\u2810"},
    [PEN_OUTLINE] = {STYLE_PLAIN, 0, "\u2812\u2812"},
    [PEN_TO_COME] = {STYLE_LABEL, 0, "\u2812\u2812"},
    [PEN_OBSTACLE] = {STYLE_WARNING, '%', "%%"},
    [PEN_LEFT_OUT] = {STYLE_LEFT_OUT, 'x', "\u2812\u2800"},
    [PEN_SKIPPED] = {STYLE_FAULT, '!', "\u2802\u2802"},
    [PEN_DONE] = {STYLE_GOOD, '#', "\u2836\u2836"},
    [PEN_SELECTED] = {STYLE_WARNING, '*', "\u2836\u2836"},
};

typedef struct {
    const uint32_t *outlines, *strokes;
    int width, height;
    int across, down; /* dots in a cell */
} Dots;

/* For each pen, a bit for each of its dots in the cell, row by row. */
typedef struct {
    uint32_t dots[PENS];
    Pen top;
} Cell;

static bool beside(const Dots *dots, const uint32_t *layer, int x, int y, Pen pen)
{
    for (int row = y > 0 ? y - 1 : 0; row <= y + 1 && row < dots->height; row++)
        for (int column = x > 0 ? x - 1 : 0; column <= x + 1 && column < dots->width; column++)
            if (layer[row * dots->width + column] == DOT_BLANK + pen)
                return true;
    return false;
}

/* Seen whole, a path runs within a dot of its edge, and both together would look thick, as only
 * finished edges should. */
static Pen pen_at(const Dots *dots, int x, int y)
{
    Pen stroke = (Pen)(dots->strokes[y * dots->width + x] - DOT_BLANK);
    if (stroke > PEN_TO_COME)
        return stroke;
    if (dots->outlines[y * dots->width + x] != DOT_BLANK) {
        if (style_look()->glyphs == GLYPHS_BRAILLE && beside(dots, dots->strokes, x, y, PEN_DONE))
            return PEN_DONE;
        return beside(dots, dots->strokes, x, y, PEN_TO_COME) ? PEN_TO_COME : PEN_OUTLINE;
    }
    if (stroke != PEN_NONE && beside(dots, dots->outlines, x, y, PEN_OUTLINE))
        return PEN_NONE;
    return stroke;
}

static Cell read_cell(const Dots *dots, int column, int row)
{
    Cell cell = {.top = PEN_NONE};
    for (int y = 0; y < dots->down; y++) {
        for (int x = 0; x < dots->across; x++) {
            Pen pen = pen_at(dots, column * dots->across + x, row * dots->down + y);
            cell.dots[pen] |= 1U << (y * dots->across + x);
            cell.top = pen > cell.top ? pen : cell.top;
        }
    }
    return cell;
}

static uint32_t shown_dots(const Cell *cell)
{
    uint32_t dots = cell->dots[cell->top];
    bool rubs_out = cell->top == PEN_LEFT_OUT || cell->top == PEN_SKIPPED;
    if (cell->top >= PEN_OUTLINE)
        dots |= cell->dots[PEN_TO_COME] | (rubs_out ? 0 : cell->dots[PEN_OUTLINE]);
    return dots;
}

static uint32_t braille_glyph(uint32_t dots)
{
    static const uint8_t bits[] = {0x01, 0x08, 0x02, 0x10, 0x04, 0x20, 0x40, 0x80};
    uint32_t glyph = BRAILLE;
    for (unsigned i = 0; i < sizeof bits; i++)
        glyph |= dots >> i & 1 ? bits[i] : 0;
    return glyph;
}

/* From the mean and the spread of the dots in a cell 3 across and 6 down. */
static uint32_t ascii_glyph(uint32_t dots)
{
    double count = 0, sum_x = 0, sum_y = 0, sum_xx = 0, sum_xy = 0, sum_yy = 0;
    for (int i = 0; dots >> i; i++) {
        int x = i % 3;
        int y = i / 3;
        if (dots >> i & 1) {
            count += 1;
            sum_x += x;
            sum_y += y;
            sum_xx += x * x;
            sum_xy += x * y;
            sum_yy += y * y;
        }
    }
    if (count < 2)
        return ' ';
    double height = sum_y / count;
    double xx = sum_xx - sum_x * sum_x / count;
    double xy = sum_xy - sum_x * sum_y / count;
    double yy = sum_yy - sum_y * sum_y / count;
    double slope_deg = atan2(2 * xy, xx - yy) * 90 / M_PI; /* Y is down */
    if (fabs(slope_deg) < 25)
        return height < 1.3 ? '"' : height < 3.7 ? '-' : '_';
    if (count <= 3 && (height < 1.3 || height > 3.7))
        return height < 1.3 ? '\'' : '.';
    if (fabs(slope_deg) > 72)
        return '|';
    return slope_deg > 0 ? '\\' : '/';
}

static uint32_t glyph_of(const Cell *cell)
{
    static const uint32_t blocks[] = {' ', UPPER_HALF, LOWER_HALF, FULL_BLOCK};
    uint32_t dots = shown_dots(cell);
    if (style_look()->glyphs == GLYPHS_BRAILLE)
        return braille_glyph(dots);
    if (style_look()->glyphs == GLYPHS_BLOCKS)
        return pens[cell->top].glyph ? (uint32_t)pens[cell->top].glyph : blocks[dots];
    if (cell->top > PEN_TO_COME && __builtin_popcount(dots) < 2)
        return ' ';
    return pens[cell->top].glyph ? (uint32_t)pens[cell->top].glyph : ascii_glyph(dots);
}

static void show_cell(const Canvas *canvas, const Dots *dots, int column, int row)
{
    int x = canvas->area.x + column;
    int y = canvas->area.y + row;
    uint32_t label_style = caca_get_attr(canvas->labels, column, row) >> LABEL_STYLE_SHIFT;
    uint32_t letter = caca_get_char(canvas->labels, column, row);
    if (letter != ' ') {
        if (letter != CACA_MAGIC_FULLWIDTH)
            draw_glyph(x, y, letter == LABEL_SPACE ? ' ' : letter, (Style)(label_style - 1));
        return;
    }
    Cell cell = read_cell(dots, column, row);
    bool has_line = cell.top > (canvas->has_picture ? PEN_TRAVEL : PEN_NONE);
    if (canvas->has_picture && canvas->under_lines)
        canvas_show_over_photo(canvas, column, row, has_line ? glyph_of(&cell) : ' ',
                               pens[cell.top].style);
    else if (has_line)
        draw_glyph(x, y, glyph_of(&cell), pens[cell.top].style);
    else if (canvas->has_picture)
        canvas_show_picture_cell(canvas, column, row);
}

void canvas_show(const Canvas *canvas)
{
    Dots dots = {.outlines = caca_get_canvas_chars(canvas->outlines),
                 .strokes = caca_get_canvas_chars(canvas->strokes),
                 .width = caca_get_canvas_width(canvas->strokes),
                 .height = caca_get_canvas_height(canvas->strokes),
                 .across = canvas->dots_across,
                 .down = canvas->dots_down};
    for (int row = 0; row < canvas->area.height; row++)
        for (int column = 0; column < canvas->area.width; column++)
            show_cell(canvas, &dots, column, row);
}

void canvas_legend(Rect *line, Pen pen, const char *meaning)
{
    if (line->width < 3 + draw_width(meaning))
        return;
    Glyphs glyphs = style_look()->glyphs;
    if (glyphs == GLYPHS_BRAILLE)
        draw_span(line, pens[pen].style, "%s", pens[pen].braille_sample);
    else if (pens[pen].glyph)
        draw_span(line, pens[pen].style, "%c%c", pens[pen].glyph, pens[pen].glyph);
    else
        draw_span(line, pens[pen].style, "%s", glyphs == GLYPHS_BLOCKS ? "\u2584\u2584" : "--");
    draw_span(line, STYLE_PLAIN, " %s", meaning);
    rect_take_left(line, 2);
}
