/* See list.h. */
#include "tui/list.h"

enum { FAR = 1000000 };

int list_distance(const List *list, int key)
{
    int page = list->rows > 1 ? list->rows - 1 : 1;
    return (key == PRESS_DOWN) - (key == PRESS_UP) +
           page * ((key == PRESS_PAGE_DOWN || key == '.') - (key == PRESS_PAGE_UP || key == ',')) +
           FAR * ((key == PRESS_END) - (key == PRESS_HOME));
}

void list_move(List *list, int key, int count)
{
    list->cursor = clamp_int(list->cursor + list_distance(list, key), 0, count - 1);
}

void list_fit(List *list, int count, int rows)
{
    list->rows = rows > 1 ? rows : 1;
    list->cursor = clamp_int(list->cursor, 0, count - 1);
    list->top = clamp_int(list->top, list->cursor - list->rows + 1, list->cursor);
    list->top = clamp_int(list->top, 0, count - list->rows);
}

void list_draw_place(const List *list, int count, Rect *line)
{
    if (count > list->rows)
        draw_span_right(line, STYLE_LABEL, " %d-%d of %d ", list->top + 1,
                        clamp_int(list->top + list->rows, 0, count), count);
}
