/* Shared by canvas.c, which draws on the dots, and canvas_cells.c, which shows them. */
#pragma once

#include "tui/draw/canvas.h"

#include <caca.h>

enum { UPPER_HALF = 0x2580 };

/* A dot holds DOT_BLANK plus the Pen that drew it. */
enum { DOT_BLANK = ' ', LABEL_STYLE_SHIFT = 4 };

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
    caca_canvas_t *picture;            /* cells, or half cells where the terminal has greys */
    bool has_picture;
};

void canvas_show_picture_cell(const Canvas *canvas, int column, int row);
