#include "tui/library/part_draw.h"

#include <math.h>

static const double MARGIN_SHARE = 0.03;

static void draw_outline(Canvas *canvas, const LibraryList *library, const PartRow *row, Rect area)
{
    double side_mm = fmax(row->width_mm, row->height_mm), margin_mm = MARGIN_SHARE * side_mm;
    if (area.height < 1 || area.width < 1 || !(side_mm > 0) || row->first > library->point_count ||
        row->count > library->point_count - row->first)
        return;
    canvas_begin(
        canvas, area,
        (SceneBox){-margin_mm, -margin_mm, row->width_mm + margin_mm, row->height_mm + margin_mm});
    for (size_t i = row->first; i < row->first + row->count; i++) {
        PartPoint point = library->points[i];
        double x_mm = side_mm * point.x / UINT16_MAX, y_mm = side_mm * point.y / UINT16_MAX;
        if (point.trace == TRACE_MOVE)
            canvas_move(canvas, x_mm, y_mm);
        else
            canvas_line(canvas, x_mm, y_mm, point.trace == TRACE_BARE ? PEN_LEFT_OUT : PEN_OUTLINE);
    }
    canvas_show(canvas);
}

void part_draw(const Screen *screen, const PartRow *row, Rect area)
{
    if (!row->name[0]) {
        draw_paragraph(&area, STYLE_FAULT,
                       "Nothing can be dyed while this file is in the library.");
        draw_paragraph(&area, STYLE_PLAIN, "\n%s\n\nPress n to retire the file.", row->trouble);
        return;
    }
    draw_paragraph(&area, STYLE_STRONG, "%s", row->name);
    draw_row(&area, STYLE_PLAIN, "%.1f x %.1f mm, %d hole%s", row->width_mm, row->height_mm,
             row->holes, row->holes == 1 ? "" : "s");
    if (row->parts_in_file > 1)
        draw_row(&area, STYLE_LABEL, "One of %d parts in %s", row->parts_in_file, row->file);
    else
        draw_row(&area, STYLE_LABEL, "File: %s", row->file);
    draw_paragraph(&area, STYLE_WARNING, "%s", row->trouble);
    Rect legend = rect_take_bottom(&area, 1);
    canvas_legend(&legend, PEN_OUTLINE, "dyed");
    if (row->bare_mm > 0)
        canvas_legend(&legend, PEN_LEFT_OUT, "bare");
    draw_span(&legend, STYLE_PLAIN, "%.0f mm stays bare", row->bare_mm);
    draw_outline(screen_canvas(screen), &screen_snapshot(screen)->library, row, area);
}
