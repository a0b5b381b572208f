/* Draws millimetres in true proportions, Y up, through libcaca. Lines go on a canvas of dots finer
 * than the terminal's cells, and each cell then takes the glyph that is most like its dots. */
#pragma once

#include "station/protocol/scene.h"
#include "tui/draw/draw.h"

typedef struct Canvas Canvas;

/* Each differs in pattern or glyph as well as colour. Of those in a cell, the last here shows;
 * draw them in this order. */
typedef enum {
    PEN_NONE,
    PEN_FAINT,    /* sparse dots: a border, a grid */
    PEN_TRAVEL,   /* dotted */
    PEN_OUTLINE,  /* thin */
    PEN_TO_COME,  /* thin; within a dot of an outline it only lends that its colour */
    PEN_OBSTACLE, /* thin */
    PEN_LEFT_OUT, /* dashed; rubs out what lies under it */
    PEN_SKIPPED,  /* likewise */
    PEN_DONE,     /* thick */
    PEN_SELECTED, /* thick */
    PENS
} Pen;

Canvas *canvas_create(void);
void canvas_free(Canvas *canvas);

/* Starts a drawing that shows all of `world`, centred in `area`. */
void canvas_begin(Canvas *canvas, Rect area, SceneBox world);
void canvas_show(const Canvas *canvas);

void canvas_move(Canvas *canvas, double x_mm, double y_mm);
void canvas_line(Canvas *canvas, double x_mm, double y_mm, Pen pen);
void canvas_box(Canvas *canvas, SceneBox box, Pen pen);
/* A few characters centred on a point, over all lines. */
void canvas_label(Canvas *canvas, double x_mm, double y_mm, Style style, const char *text);
/* The same, unless it would touch an earlier label. */
bool canvas_label_if_room(Canvas *canvas, double x_mm, double y_mm, Style style, const char *text);
/* Call before canvas_picture when lines will be drawn that are to be compared with it. */
void canvas_compare(Canvas *canvas);
/* A grey picture, top row first, under all lines. A second is a sharper part of the first. */
void canvas_picture(Canvas *canvas, const uint8_t *grey, int width, int height, SceneBox box);

/* What the whole area shows, which is `world` and more along one axis. */
SceneBox canvas_visible(const Canvas *canvas);
double canvas_cell_mm(const Canvas *canvas); /* a cell's width */

/* Writes a sample of the pen and its meaning, if both fit in `line`. */
void canvas_legend(Rect *line, Pen pen, const char *meaning);
