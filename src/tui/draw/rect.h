/* Rectangles of terminal cells, and the cutting of them that lays a screen out. */
#pragma once

typedef struct {
    int x, y, width, height; /* cells, from the top left of the terminal */
} Rect;

/* Each cuts a strip off `area`, which keeps the rest. With no room left the strip is empty, and
 * drawing in it does nothing: so a view lists its rows by importance and never counts them. */
Rect rect_take_top(Rect *area, int rows);
Rect rect_take_bottom(Rect *area, int rows);
Rect rect_take_left(Rect *area, int columns);
Rect rect_take_right(Rect *area, int columns);
Rect rect_inset(Rect area, int columns, int rows);

/* The nearest to `value` from `least` to `most`; `least` when there is no such number. */
int clamp_int(int value, int least, int most);
