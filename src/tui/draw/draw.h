/* Text, frames and bars inside rectangles. Nothing is drawn outside the rectangle given, and any
 * bytes are safe: what the terminal cannot show, or would obey, comes out as a plain stand-in. */
#pragma once

#include "base/error.h"
#include "tui/draw/rect.h"
#include "tui/draw/style.h"

#include <stdbool.h>
#include <stdint.h>

/* Columns that UTF-8 text takes on this terminal. */
int draw_width(const char *text);

/* The character itself, or its stand-in. */
uint32_t draw_showable(long code_point);

/* Writes at the left of the first row of `line` and moves that edge past the text. Text that is
 * too long ends in an ellipsis. */
void draw_span(Rect *line, Style style, const char *format, ...) PRINTF_LIKE(3);
/* Likewise from the right edge; text that is too long is left out. */
void draw_span_right(Rect *line, Style style, const char *format, ...) PRINTF_LIKE(3);
/* Takes a column of a table off `line`, and a space after it; a width below 0 aligns right. */
void draw_column(Rect *line, int width, Style style, const char *format, ...) PRINTF_LIKE(4);
/* Each takes the rows that it writes off the top of `area`. A paragraph wraps, and obeys \n. */
void draw_row(Rect *area, Style style, const char *format, ...) PRINTF_LIKE(3);
void draw_paragraph(Rect *area, Style style, const char *format, ...) PRINTF_LIKE(3);
void draw_property(Rect *area, const char *label, Style style, const char *format, ...)
    PRINTF_LIKE(4);
int draw_paragraph_rows(const char *text, int width);
/* A paragraph from its row `top` on. */
void draw_scrolled(Rect area, int top, Style style, const char *text);

void draw_fill(Rect area, Style style);
void draw_glyph(int x, int y, uint32_t code_point, Style style);
void draw_coloured(int x, int y, uint32_t code_point, int foreground, int background);
void draw_rule(Rect *area); /* takes a row */
/* Returns the room inside. The focused frame's title is reversed and bracketed. */
Rect draw_frame(Rect area, const char *title, bool focused);
/* Where two frames share an edge; named for the way that the stem of the T points. */
typedef enum { JOINT_DOWN, JOINT_UP, JOINT_RIGHT, JOINT_LEFT } Joint;
void draw_joint(int x, int y, Joint joint);
void draw_bar(Rect line, double fraction);
