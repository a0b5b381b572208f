/* Shared by canvas.c, which draws on the dots, and canvas_cells.c, which shows them. */
#pragma once

#include "tui/draw/canvas.h"

#include <caca.h>

enum { UPPER_HALF = 0x2580, LOWER_HALF = 0x2584 };

/* A dot holds DOT_BLANK plus the Pen that drew it. */
enum { DOT_BLANK = ' ', LABEL_STYLE_SHIFT = 4 };
/* Stands for a space inside a label, since a real one means that there is no label. */
enum { LABEL_SPACE = 0xa0 };

struct Canvas {
    Rect area;
    int dots_across, dots_down; /* in one cell */
    SceneBox visible;
    double dot_mm;
    double pen_x, pen_y; /* dots from the top left */
    bool pen_started;    /* something has been drawn since the last move */
    double pattern_dots; /* how far a dotted or dashed line has come */

    caca_canvas_t *outlines, *strokes; /* dots */
    caca_canvas_t *labels;             /* cells; a label's attribute is its Style */
    caca_canvas_t *picture;            /* cells, or half cells with greys or under lines */
    bool has_picture;
    bool under_lines; /* the picture is there to be compared with the lines */
    bool inverted;    /* of the first picture, like the next */
    double dark_below;
};

void canvas_show_picture_cell(const Canvas *canvas, int column, int row);
/* `glyph` is the line's, or a space where there is none. */
void canvas_show_over_photo(const Canvas *canvas, int column, int row, uint32_t glyph, Style style);

/* Of a half cell. A terminal without greys gets a picture under lines in two tones. */
typedef enum { TONE_NONE = ' ', TONE_LIGHT = '.', TONE_DARK = '#' } PhotoTone;
PhotoTone canvas_tone_at(const Canvas *canvas, int column, int half_row);
int canvas_grey_at(const Canvas *canvas, int column, int half_row);
