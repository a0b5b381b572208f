/* See pager.h. */
#include "tui/pager.h"

#include "tui/words.h"

static const struct {
    const char *mark;
    Style style;
} kinds[LINE_KINDS] = {[LINE_INFO] = {"", STYLE_PLAIN},
                       [LINE_WARNING] = {"warning: ", STYLE_WARNING},
                       [LINE_ERROR] = {"ERROR: ", STYLE_FAULT},
                       [LINE_SENT] = {"> ", STYLE_STRONG},
                       [LINE_RECEIVED] = {"< ", STYLE_PLAIN}};

enum { TIME_COLUMNS = 8 };

static bool is_shown(const Pager *pager, const LineView *line)
{
    return !pager->only_trouble || line->kind == LINE_WARNING || line->kind == LINE_ERROR;
}

static int foot_index(const Pager *pager, const LineViews *lines)
{
    int index = (int)lines->count - 1;
    while (pager->last_serial && index > 0 && lines->items[index].serial > pager->last_serial)
        index--;
    return index;
}

void pager_scroll(Pager *pager, const LineViews *lines, int key)
{
    int last = (int)lines->count - 1;
    int distance = list_distance(&pager->list, key);
    int step = distance > 0 ? 1 : -1;
    int index = foot_index(pager, lines);
    while (distance != 0 && index + step >= 0 && index + step <= last) {
        index += step;
        distance -= is_shown(pager, &lines->items[index]) ? step : 0;
    }
    pager->last_serial = index >= last ? 0 : lines->items[index].serial;
}

static int rows_of(const LineView *line, int width)
{
    int rows = draw_paragraph_rows(line->text,
                                   width - TIME_COLUMNS - 1 - draw_width(kinds[line->kind].mark));
    return rows > 0 ? rows : 1;
}

static void draw_line(const LineView *line, Rect rows)
{
    draw_column(&rows, TIME_COLUMNS, STYLE_LABEL, "%s", words_time(line->at, "%H:%M:%S").text);
    draw_span(&rows, kinds[line->kind].style, "%s", kinds[line->kind].mark);
    draw_paragraph(&rows, kinds[line->kind].style, "%s", line->text);
}

void pager_draw(Pager *pager, const LineViews *lines, Rect area)
{
    Rect edge = {area.x + area.width / 3, area.y - 1, area.width * 2 / 3, 1};
    int first = foot_index(pager, lines) + 1;
    for (int room = area.height; first > 0; first--) {
        const LineView *line = &lines->items[first - 1];
        int rows = is_shown(pager, line) ? rows_of(line, area.width) : 0;
        if (rows > room && room < area.height)
            break;
        room -= rows;
    }
    /* Scrolled to the very top, the page is filled from there and its foot found again. */
    int next = first;
    pager->list.rows = 0;
    for (; next < (int)lines->count; next++) {
        const LineView *line = &lines->items[next];
        if (!is_shown(pager, line))
            continue;
        if (rows_of(line, area.width) > area.height && pager->list.rows > 0)
            break;
        draw_line(line, rect_take_top(&area, rows_of(line, area.width)));
        pager->list.rows++;
    }
    pager->last_serial = next < (int)lines->count ? lines->items[next - 1].serial : 0;
    if (pager->list.rows == 0)
        draw_row(&area, STYLE_PLAIN, "Nothing yet.");
    if (pager->last_serial)
        draw_span_right(&edge, STYLE_WARNING, " %d newer below ", (int)lines->count - next);
    if (pager->only_trouble)
        draw_span_right(&edge, STYLE_WARNING, " only warnings and errors ");
}
