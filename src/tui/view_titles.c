/* The row of views' titles, each with the key that opens it. */
#include "tui/screen_private.h"

static int title_columns(const View *view)
{
    return draw_width(view->title) + 3;
}

/* How many of them fit in one row. */
static int titles_that_fit(const View *const *views, int width)
{
    int count = 0;
    while (views[count] && (width -= title_columns(views[count])) >= 0)
        count++;
    return count;
}

void view_titles_list(const View *views[MOST_VIEWS])
{
    static const View all_panels = {.title = "Panels", .key = '1'};
    int count = 0;
    views[count++] = &all_panels;
    for (const char *key = VIEW_KEYS; *key; key++)
        if (view_with_key(*key))
            views[count++] = view_with_key(*key);
    views[count] = NULL;
}

int view_titles_rows(const View *const *views, int width)
{
    return views[titles_that_fit(views, width - 3)] ? 2 : 1;
}

void view_titles_draw(const View *const *views, const View *shown, Rect rows)
{
    const View *const *current = views;
    while (*current && *current != shown)
        current++;
    rows = rect_inset(rows, 1, 0);
    /* With one row, it slides along until the open view is in it. */
    while (rows.height == 1 && *current && views < current &&
           titles_that_fit(views, rows.width - 1) <= current - views)
        views++;
    while (rows.height > 0) {
        Rect line = rect_take_top(&rows, 1);
        draw_span(&line, STYLE_LABEL, " ");
        for (int left = titles_that_fit(views, line.width); left > 0; left--, views++) {
            Style style = !shown && (*views)->key == '1' ? STYLE_STRONG : STYLE_LABEL;
            draw_span(&line, *views == shown ? STYLE_SELECTED : style, "%c %s ", (*views)->key,
                      (*views)->title);
        }
    }
}
