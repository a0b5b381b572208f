/* The help, made from the same tables as the keys. The view that it was opened from comes first. */
#include "tui/screen_private.h"

#include "tui/list.h"

enum { KEY_COLUMNS = 11 };

/* Rows are counted whether or not they are in view, which gives the length for scrolling. */
typedef struct {
    Rect area;
    int row, top;
} Page;

static Rect next_row(Page *page)
{
    return rect_take_top(&page->area, page->row++ >= page->top);
}

static void add_heading(Page *page, const char *title, const char *about)
{
    if (page->row > 0)
        next_row(page);
    Rect line = next_row(page);
    draw_span(&line, STYLE_STRONG, "%s", title);
    if (about)
        draw_span(&line, STYLE_PLAIN, ": %s", about);
}

static void add_key(Page *page, const char *key_name, const char *help)
{
    Rect line = next_row(page);
    draw_column(&line, -KEY_COLUMNS, STYLE_LABEL, "%s ", key_name);
    draw_span(&line, STYLE_PLAIN, "%s", help);
}

static void add_actions(Page *page, const Action *table)
{
    for (const Action *action = table; action && action->key_name; action++)
        if (action->help)
            add_key(page, action->key_name, action->help);
}

static void add_view(Page *page, const View *view)
{
    if (!view->actions)
        return;
    add_heading(page, view->title, view->about);
    if (view->jogs)
        add_actions(page, jog_actions);
    add_actions(page, view->actions);
}

static void add_numbered_views(Page *page)
{
    add_key(page, "1", "Panels: Preview, Queue, Jog and Camera");
    for (int key = '2'; key <= '9'; key++) {
        const View *view = view_with_key(key);
        if (view) {
            Rect line = next_row(page);
            draw_column(&line, -KEY_COLUMNS, STYLE_LABEL, "%c ", key);
            draw_span(&line, STYLE_PLAIN, "%s: %s", view->title, view->about);
        }
    }
}

static int add_pages(const Screen *screen, Page page)
{
    const View *from = screen->under_help ? screen->under_help : panels[screen->focus];
    add_heading(&page, "A job", "load the table, c to plan, check the preview, s then y to start");
    add_actions(&page, safety_actions);
    add_key(&page, "", "In an emergency use the wired stop, not a key");
    add_view(&page, from);
    add_heading(&page, "Everywhere", NULL);
    add_actions(&page, common_actions);
    add_actions(&page, navigation_actions);
    add_heading(&page, "Views", NULL);
    add_numbered_views(&page);
    for (const View *const *view = all_views; *view; view++)
        if (*view != from && *view != &help_view)
            add_view(&page, *view);
    return page.row;
}

static void draw(Screen *screen, Rect area)
{
    List *list = screen_state(screen, &help_view);
    int count = add_pages(screen, (Page){.top = 0});
    Rect edge = {area.x + area.width / 2, area.y - 1, area.width / 2, 1};
    list->rows = area.height;
    list->top = clamp_int(list->top, 0, count - area.height);
    list_draw_place(list, count, &edge);
    add_pages(screen, (Page){.area = area, .top = list->top});
}

static void enter(Screen *screen)
{
    *(List *)screen_state(screen, &help_view) = (List){0};
}

static void scroll_page(Screen *screen, int key)
{
    List *list = screen_state(screen, &help_view);
    int count = add_pages(screen, (Page){.top = 0});
    list->top = clamp_int(list->top + list_distance(list, key), 0, count - list->rows);
}

static void close_help(Screen *screen, int key)
{
    (void)key;
    screen->shown = screen->under_help; /* as it was left, without entering it anew */
}

static const Action actions[] = {
    {LIST_KEYS, "Up Down", "Scroll", NULL, scroll_page, NULL, 0},
    {{PRESS_ESCAPE, 'q', '?', PRESS_F1}, "Esc q", "Close the help", NULL, close_help, NULL, 0},
    {.key_name = NULL}};

const View help_view = {
    .title = "Help", .state_size = sizeof(List), .actions = actions, .draw = draw, .enter = enter};
