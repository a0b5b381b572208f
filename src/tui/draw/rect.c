/* See rect.h. */
#include "tui/draw/rect.h"

int clamp_int(int value, int least, int most)
{
    if (value > most)
        value = most;
    return value < least ? least : value;
}

Rect rect_take_top(Rect *area, int rows)
{
    Rect strip = {area->x, area->y, area->width, clamp_int(rows, 0, area->height)};
    area->y += strip.height;
    area->height -= strip.height;
    return strip;
}

Rect rect_take_bottom(Rect *area, int rows)
{
    rows = clamp_int(rows, 0, area->height);
    area->height -= rows;
    return (Rect){area->x, area->y + area->height, area->width, rows};
}

Rect rect_take_left(Rect *area, int columns)
{
    Rect strip = {area->x, area->y, clamp_int(columns, 0, area->width), area->height};
    area->x += strip.width;
    area->width -= strip.width;
    return strip;
}

Rect rect_take_right(Rect *area, int columns)
{
    columns = clamp_int(columns, 0, area->width);
    area->width -= columns;
    return (Rect){area->x + area->width, area->y, columns, area->height};
}

Rect rect_inset(Rect area, int columns, int rows)
{
    rect_take_left(&area, columns);
    rect_take_right(&area, columns);
    rect_take_top(&area, rows);
    rect_take_bottom(&area, rows);
    return area;
}
