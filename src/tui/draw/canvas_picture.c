/* The picture under the lines, dithered by libcaca: into two greys a cell where the terminal has
 * them, and otherwise into ever denser characters. Under lines, those would hide the lines, so it
 * is cut into two tones instead. */
#include "tui/draw/canvas_private.h"

#include "base/bilinear.h"
#include "geometry/vector.h"

#include <string.h>

enum { LEVELS = 256, CACA_FULL = 0xfff };

/* Half the lit table's light, where an edge lies, is stored as 0.73 of its value. Netting dims
 * the table further, and must not pass for leather. */
static const double EDGE_SHARE = 0.62;
/* The lit table is taken to be as bright as all but this share of the picture. */
static const double BRIGHTEST_SHARE = 0.2;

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

static int lit_level(const uint8_t *grey, size_t size)
{
    size_t counts[LEVELS] = {0}, brighter = 0;
    for (size_t i = 0; i < size; i++)
        counts[grey[i]]++;
    int level = LEVELS - 1;
    while (level > 0 && (double)(brighter += counts[level]) < BRIGHTEST_SHARE * (double)size)
        level--;
    return level;
}

/* Each half cell is the mean of a few samples, so that a wire of the netting does not darken it. */
static void put_tones(Canvas *canvas, const uint8_t *grey, int width, int height, SceneBox box)
{
    enum { SAMPLES = 4 };
    double cell_mm = canvas_cell_mm(canvas);
    double across = cell_mm * width / (box.max_x_mm - box.min_x_mm);
    double down = cell_mm * height / (box.max_y_mm - box.min_y_mm);
    double left = (canvas->visible.min_x_mm - box.min_x_mm) / cell_mm;
    double top = (box.max_y_mm - canvas->visible.max_y_mm) / cell_mm;
    for (int row = 0; row < 2 * canvas->area.height; row++) {
        for (int column = 0; column < canvas->area.width; column++) {
            double x = (left + column + 0.5) * across, y = (top + row + 0.5) * down, sum = 0;
            if (x < 0 || x > width || y < 0 || y > height)
                continue;
            for (int i = 0; i < SAMPLES; i++) {
                for (int k = 0; k < SAMPLES; k++) {
                    Bilinear at =
                        bilinear_at(width, height, x - 0.5 + ((i + 0.5) / SAMPLES - 0.5) * across,
                                    y - 0.5 + ((k + 0.5) / SAMPLES - 0.5) * down);
                    sum += BILINEAR_READ(grey, at);
                }
            }
            caca_put_char(canvas->picture, column, row,
                          sum < SAMPLES * SAMPLES * canvas->dark_below ? TONE_DARK : TONE_LIGHT);
        }
    }
}

PhotoTone canvas_tone_at(const Canvas *canvas, int column, int half_row)
{
    return (PhotoTone)caca_get_char(canvas->picture, column, half_row);
}

void canvas_compare(Canvas *canvas)
{
    canvas->under_lines = true;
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

static void put_dithered(Canvas *canvas, const uint8_t *grey, int width, int height, SceneBox box)
{
    double cell_mm = canvas_cell_mm(canvas);
    bool greys = style_look()->greys;
    double row_mm = greys ? cell_mm : 2 * cell_mm;
    SceneBox seen = canvas->visible;
    Span across = visible_span((box.min_x_mm - seen.min_x_mm) / cell_mm,
                               (box.max_x_mm - seen.min_x_mm) / cell_mm, width, canvas->area.width);
    Span down = visible_span((seen.max_y_mm - box.max_y_mm) / row_mm,
                             (seen.max_y_mm - box.min_y_mm) / row_mm, height,
                             (greys ? 2 : 1) * canvas->area.height);
    if (across.cells <= 0 || down.cells <= 0)
        return;
    caca_dither_t *dither =
        caca_create_dither(8, across.end - across.first, down.end - down.first, width, 0, 0, 0, 0);
    if (!dither)
        return;
    bool inverted = !greys && canvas->inverted;
    set_palette(dither, inverted, inverted ? 0.25 : 0);
    caca_set_dither_color(dither, greys ? "fullgray" : "mono");
    caca_set_dither_charset(dither, "ascii");
    caca_set_dither_algorithm(dither, "none");
    caca_dither_bitmap(canvas->picture, across.first_cell, down.first_cell, across.cells,
                       down.cells, dither, grey + (size_t)down.first * width + across.first);
    caca_free_dither(dither);
}

void canvas_picture(Canvas *canvas, const uint8_t *grey, int width, int height, SceneBox box)
{
    if (!grey || width <= 0 || height <= 0 ||
        !(box.max_x_mm > box.min_x_mm && box.max_y_mm > box.min_y_mm))
        return;
    if (!canvas->has_picture) {
        size_t size = (size_t)width * (size_t)height;
        canvas->inverted = mostly_bright(grey, size);
        canvas->dark_below = EDGE_SHARE * lit_level(grey, size);
    }
    canvas->has_picture = true;
    if (canvas->under_lines && !style_look()->greys)
        put_tones(canvas, grey, width, height, box);
    else
        put_dithered(canvas, grey, width, height, box);
}

static double brightness(uint8_t colour)
{
    return (colour == CACA_WHITE       ? 3
            : colour == CACA_LIGHTGRAY ? 2
                                       : colour == CACA_DARKGRAY) /
           3.0;
}

/* libcaca mixes two of its four greys by a glyph's density; the terminal can show the mixture. */
int canvas_grey_at(const Canvas *canvas, int column, int half_row)
{
    static const char densities[] = " .:;t%SX@8";
    const double full_density = 21;
    uint32_t attribute = caca_get_attr(canvas->picture, column, half_row);
    const char *glyph = strchr(densities, (int)caca_get_char(canvas->picture, column, half_row));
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
    int upper = canvas_grey_at(canvas, column, 2 * row);
    int lower = canvas_grey_at(canvas, column, 2 * row + 1);
    if (upper > 0 || lower > 0)
        draw_coloured(x, y, upper == lower ? ' ' : UPPER_HALF, style_grey(upper),
                      style_grey(lower));
}
