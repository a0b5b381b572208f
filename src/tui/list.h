/* A cursor over rows, and the scrolling that keeps it in view. */
#pragma once

#include "tui/view.h"

#define LIST_KEYS                                                                                  \
    {                                                                                              \
        PRESS_UP, PRESS_DOWN, PRESS_PAGE_UP, PRESS_PAGE_DOWN, PRESS_HOME, PRESS_END, ',', '.'      \
    }
#define LIST_HELP "Move; PgUp PgDn (or , and .) by pages, Home End to the ends"

/* Starts zeroed. */
typedef struct {
    int cursor;
    int top;
    int rows; /* in view when it was last drawn */
} List;

/* How far one of LIST_KEYS moves, down being positive. */
int list_distance(const List *list, int key);
void list_move(List *list, int key, int count);
/* Call before drawing rows from `top`. */
void list_fit(List *list, int count, int rows);
/* Writes "3-9 of 40" at the right of `line` when not all is in view. */
void list_draw_place(const List *list, int count, Rect *line);
