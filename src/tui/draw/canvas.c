/* Millimetres to dots, on libcaca canvases. A cell is taken to be twice as tall as it is wide, and
 * is divided so that dots are square. */
#include "tui/draw/canvas_private.h"

#include "base/memory.h"
#include "base/text.h"

#include <math.h>
#include <wchar.h>

static const struct {
    double on_dots, period_dots;
} patterns[PENS] = {
    [PEN_FAINT] = {1, 4}, [PEN_TRAVEL] = {1, 3}, [PEN_LEFT_OUT] = {2, 4}, [PEN_SKIPPED] = {1, 2}};

static const double LEAST_STROKE_DOTS = 0.4;

static caca_canvas_t *new_layer(void)
{
    caca_canvas_t *layer = caca_create_canvas(1, 1);
    if (!layer)
        abort(); /* out of memory, as in base/memory.h */
    caca_disable_dirty_rect(layer);
    return layer;
}

Canvas *canvas_create(void)
{
    Canvas *canvas = NEW(Canvas, 1);
    canvas->outlines = new_layer();
    canvas->strokes = new_layer();
    canvas->picture = new_layer();
    canvas->labels = new_layer();
    return canvas;
}

void canvas_free(Canvas *canvas)
{
    caca_free_canvas(canvas->outlines);
    caca_free_canvas(canvas->strokes);
    caca_free_canvas(canvas->picture);
    caca_free_canvas(canvas->labels);
    free(canvas);
}

static void blank_layer(caca_canvas_t *layer, int width, int height)
{
    bool same = width == caca_get_canvas_width(layer) && height == caca_get_canvas_height(layer);
    if (!same && caca_set_canvas_size(layer, width, height) != 0)
        abort();
    caca_set_color_ansi(layer, CACA_BLACK, CACA_BLACK);
    caca_clear_canvas(layer);
}

void canvas_begin(Canvas *canvas, Rect area, SceneBox world)
{
    static const int across[] = {[GLYPHS_ASCII] = 3, [GLYPHS_BLOCKS] = 1, [GLYPHS_BRAILLE] = 2};
    canvas->area = area;
    canvas->dots_across = across[style_look()->glyphs];
    canvas->dots_down = 2 * canvas->dots_across;
    int columns = area.width > 0 ? area.width : 1;
    int rows = area.height > 0 ? area.height : 1;
    int width = columns * canvas->dots_across;
    int height = rows * canvas->dots_down;
    blank_layer(canvas->outlines, width, height);
    blank_layer(canvas->strokes, width, height);
    blank_layer(canvas->picture, columns, 2 * rows);
    blank_layer(canvas->labels, columns, rows);
    canvas->has_picture = canvas->under_lines = false;

    /* A dot is kept spare, so that lines on the world's very edge show. */
    canvas->dot_mm = fmax(1e-6, fmax((world.max_x_mm - world.min_x_mm) / fmax(width - 1, 1),
                                     (world.max_y_mm - world.min_y_mm) / fmax(height - 1, 1)));
    double left_mm = (world.min_x_mm + world.max_x_mm - width * canvas->dot_mm) / 2;
    double bottom_mm = (world.min_y_mm + world.max_y_mm - height * canvas->dot_mm) / 2;
    canvas->visible = (SceneBox){left_mm, bottom_mm, left_mm + width * canvas->dot_mm,
                                 bottom_mm + height * canvas->dot_mm};
}

SceneBox canvas_visible(const Canvas *canvas)
{
    return canvas->visible;
}

double canvas_cell_mm(const Canvas *canvas)
{
    return canvas->dot_mm * canvas->dots_across;
}

static double dot_x(const Canvas *canvas, double x_mm)
{
    return (x_mm - canvas->visible.min_x_mm) / canvas->dot_mm;
}

static double dot_y(const Canvas *canvas, double y_mm)
{
    return (canvas->visible.max_y_mm - y_mm) / canvas->dot_mm;
}

void canvas_move(Canvas *canvas, double x_mm, double y_mm)
{
    canvas->pen_x = dot_x(canvas, x_mm);
    canvas->pen_y = dot_y(canvas, y_mm);
    canvas->pattern_dots = 0;
    canvas->pen_started = false;
}

/* Narrows the share of a segment that lies from 0 to `size` along one axis. libcaca clips too, but
 * in int, which a close zoom overflows. */
static bool clip_axis(double start, double change, int size, double *from, double *to)
{
    if (change == 0)
        return start >= 0 && start < size;
    double enters = -start / change;
    double leaves = (size - 1e-6 - start) / change;
    *from = fmax(*from, fmin(enters, leaves));
    *to = fmin(*to, fmax(enters, leaves));
    return *from <= *to;
}

static void stroke_pattern(Canvas *canvas, double x, double y, double dx, double dy, Pen pen)
{
    double length = fmax(fabs(dx), fabs(dy));
    double start = canvas->pattern_dots;
    /* In ASCII one dot takes a whole cell, so they are spread further. */
    double period = patterns[pen].period_dots * (style_look()->glyphs == GLYPHS_ASCII ? 3 : 1);
    canvas->pattern_dots += length;
    for (long step = (long)ceil(start); (double)step < start + length; step++) {
        double share = ((double)step - start) / length;
        if (fmod((double)step, period) < patterns[pen].on_dots)
            caca_put_char(canvas->strokes, (int)(x + share * dx), (int)(y + share * dy),
                          DOT_BLANK + pen);
    }
}

static void stroke(Canvas *canvas, double x, double y, double dx, double dy, Pen pen)
{
    Glyphs glyphs = style_look()->glyphs;
    bool own_glyph = glyphs != GLYPHS_BRAILLE && pen > PEN_TO_COME;
    if (pen == PEN_LEFT_OUT || pen == PEN_SKIPPED)
        caca_draw_line(canvas->outlines, (int)x, (int)y, (int)(x + dx), (int)(y + dy), DOT_BLANK);
    if (patterns[pen].period_dots > 0 && !own_glyph) {
        stroke_pattern(canvas, x, y, dx, dy, pen);
        return;
    }
    caca_canvas_t *layer = pen == PEN_OUTLINE ? canvas->outlines : canvas->strokes;
    int passes = pen >= PEN_DONE && !own_glyph ? 4 : 1;
    for (int pass = 0; pass < passes; pass++) {
        int right = pass % 2;
        int down = pass / 2;
        double shift = passes > 1 ? 0.5 : 0;
        caca_draw_line(layer, (int)(x - shift) + right, (int)(y - shift) + down,
                       (int)(x + dx - shift) + right, (int)(y + dy - shift) + down,
                       DOT_BLANK + pen);
    }
}

void canvas_line(Canvas *canvas, double x_mm, double y_mm, Pen pen)
{
    double x = canvas->pen_x;
    double y = canvas->pen_y;
    double dx = dot_x(canvas, x_mm) - x;
    double dy = dot_y(canvas, y_mm) - y;
    /* Most points of a crowded table lie far closer together than the dots. */
    if (canvas->pen_started && fabs(dx) < LEAST_STROKE_DOTS && fabs(dy) < LEAST_STROKE_DOTS)
        return;
    canvas->pen_started = true;
    canvas->pen_x += dx;
    canvas->pen_y += dy;
    double from = 0;
    double to = 1;
    if (isfinite(dx) && isfinite(dy) &&
        clip_axis(x, dx, caca_get_canvas_width(canvas->strokes), &from, &to) &&
        clip_axis(y, dy, caca_get_canvas_height(canvas->strokes), &from, &to))
        stroke(canvas, x + from * dx, y + from * dy, (to - from) * dx, (to - from) * dy, pen);
}

void canvas_box(Canvas *canvas, SceneBox box, Pen pen)
{
    canvas_move(canvas, box.min_x_mm, box.min_y_mm);
    canvas_line(canvas, box.max_x_mm, box.min_y_mm, pen);
    canvas_line(canvas, box.max_x_mm, box.max_y_mm, pen);
    canvas_line(canvas, box.min_x_mm, box.max_y_mm, pen);
    canvas_line(canvas, box.min_x_mm, box.min_y_mm, pen);
}

static bool put_label(Canvas *canvas, double x_mm, double y_mm, Style style, const char *text,
                      bool needs_room)
{
    double column = dot_x(canvas, x_mm) / canvas->dots_across;
    double row = dot_y(canvas, y_mm) / canvas->dots_down;
    if (!(column >= 0 && column < canvas->area.width && row >= 0 && row < canvas->area.height))
        return false;
    int length = draw_width(text);
    int first = clamp_int((int)column - length / 2, 0, canvas->area.width - length);
    for (int x = first - 1; needs_room && x <= first + length; x++)
        if (caca_get_char(canvas->labels, x, (int)row) != ' ')
            return false;
    /* Attributes below 16 would only alter the style bits, so the Style rides above them. */
    caca_set_attr(canvas->labels, ((uint32_t)style + 1) << LABEL_STYLE_SHIFT);
    for (int x = first; *text;) {
        uint32_t letter = draw_showable(utf8_next(&text));
        int columns = letter < 0x80 ? 1 : wcwidth((wchar_t)letter);
        if (columns > 0 && x + columns <= canvas->area.width)
            caca_put_char(canvas->labels, x, (int)row, letter == ' ' ? LABEL_SPACE : letter);
        x += columns;
    }
    return true;
}

void canvas_label(Canvas *canvas, double x_mm, double y_mm, Style style, const char *text)
{
    put_label(canvas, x_mm, y_mm, style, text, false);
}

bool canvas_label_if_room(Canvas *canvas, double x_mm, double y_mm, Style style, const char *text)
{
    return put_label(canvas, x_mm, y_mm, style, text, true);
}
