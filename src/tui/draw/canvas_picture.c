/* The picture under the lines, dithered by libcaca: into two greys a cell where the terminal has
 * them, and otherwise into ever denser characters. */
#include "tui/draw/canvas_private.h"

#include "geometry/vector.h"

#include <string.h>

enum { LEVELS = 256, CACA_FULL = 0xfff };

/* The pixels from `first` up to `end` that are in view along one axis, and the cells they cover. */
typedef struct {
    int first, end;
    int first_cell, cells;
} Span;

static Span visible_span(double start_cell, double end_cell, int pixels, int cells)
{
    double cells_a_pixel = (end_cell - start_cell) / pixels;
    Span span = {.first = (int)clamp(floor(-start_cell / cells_a_pixel), 0, pixels),
                 .end = (int)clamp(ceil((cells - start_cell) / cells_a_pixel), 0, pixels)};
    if (span.end > span.first) {
        span.first_cell = (int)lround(start_cell + span.first * cells_a_pixel);
        span.cells = (int)lround(start_cell + span.end * cells_a_pixel) - span.first_cell;
    }
    return span;
}

/* Characters stand for what is rare, so a lit table comes out blank and its leather as ink. */
static bool mostly_bright(const uint8_t *grey, size_t size)
{
    const size_t stride = 7;
    size_t bright = 0;
    for (size_t i = 0; i < size; i += stride)
        bright += grey[i] >= LEVELS / 2;
    return 2 * bright * stride > size;
}

static void set_palette(caca_dither_t *dither, bool inverted, double floor_share)
{
    uint32_t levels[LEVELS];
    uint32_t opaque[LEVELS];
    for (int i = 0; i < LEVELS; i++) {
        double share = (inverted ? LEVELS - 1 - i : i) / (LEVELS - 1.0);
        levels[i] = (uint32_t)(CACA_FULL * fmax(share - floor_share, 0) / (1 - floor_share));
        opaque[i] = CACA_FULL;
    }
    caca_set_dither_palette(dither, levels, levels, levels, opaque);
}

void canvas_picture(Canvas *canvas, const uint8_t *grey, int width, int height, SceneBox box)
{
    if (!grey || width <= 0 || height <= 0 ||
        !(box.max_x_mm > box.min_x_mm && box.max_y_mm > box.min_y_mm))
        return;
    double cell_mm = canvas_cell_mm(canvas);
    bool greys = style_look()->greys;
    double row_mm = greys ? cell_mm : 2 * cell_mm;
    SceneBox seen = canvas->visible;
    Span across = visible_span((box.min_x_mm - seen.min_x_mm) / cell_mm,
                               (box.max_x_mm - seen.min_x_mm) / cell_mm, width, canvas->area.width);
    Span down = visible_span((seen.max_y_mm - box.max_y_mm) / row_mm,
                             (seen.max_y_mm - box.min_y_mm) / row_mm, height,
                             caca_get_canvas_height(canvas->picture));
    if (across.cells <= 0 || down.cells <= 0)
        return;
    caca_dither_t *dither =
        caca_create_dither(8, across.end - across.first, down.end - down.first, width, 0, 0, 0, 0);
    if (!dither)
        return;
    bool inverted = !greys && mostly_bright(grey, (size_t)width * (size_t)height);
    set_palette(dither, inverted, inverted ? 0.25 : 0);
    caca_set_dither_color(dither, greys ? "fullgray" : "mono");
    caca_set_dither_charset(dither, "ascii");
    caca_set_dither_algorithm(dither, "none");
    caca_dither_bitmap(canvas->picture, across.first_cell, down.first_cell, across.cells,
                       down.cells, dither, grey + (size_t)down.first * width + across.first);
    caca_free_dither(dither);
    canvas->has_picture = true;
}

static double brightness(uint8_t colour)
{
    return (colour == CACA_WHITE       ? 3
            : colour == CACA_LIGHTGRAY ? 2
                                       : colour == CACA_DARKGRAY) /
           3.0;
}

/* libcaca mixes two of its four greys by a glyph's density; the terminal can show the mixture. */
static int grey_at(const Canvas *canvas, int column, int row)
{
    static const char densities[] = " .:;t%SX@8";
    const double full_density = 21;
    uint32_t attribute = caca_get_attr(canvas->picture, column, row);
    const char *glyph = strchr(densities, (int)caca_get_char(canvas->picture, column, row));
    double share = glyph ? (double)(glyph - densities) / full_density : 0;
    return (int)lround((GREYS - 1) * (share * brightness(caca_attr_to_ansi_fg(attribute)) +
                                      (1 - share) * brightness(caca_attr_to_ansi_bg(attribute))));
}

void canvas_show_picture_cell(const Canvas *canvas, int column, int row)
{
    int x = canvas->area.x + column;
    int y = canvas->area.y + row;
    if (!style_look()->greys) {
        uint32_t glyph = caca_get_char(canvas->picture, column, row);
        draw_glyph(x, y, glyph == '?' ? '@' : glyph,
                   STYLE_PLAIN); /* its densest looks like an error */
        return;
    }
    int upper = grey_at(canvas, column, 2 * row);
    int lower = grey_at(canvas, column, 2 * row + 1);
    if (upper > 0 || lower > 0)
        draw_glyph(x, y, upper == lower ? ' ' : UPPER_HALF, style_grey(upper, lower));
}
