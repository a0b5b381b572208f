/* The help, made from the same tables as the keys. It has three short pages, and the first
 * is about the view that it was opened from. */
#include "tui/screen_private.h"

#include "base/memory.h"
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

static void add_own_keys(const Screen *screen, Page *page)
{
    const View *from = screen->under_help ? screen->under_help : panels[screen->focus];
    add_heading(page, from->title, from->about);
    if (from->jogs && from->jogs(screen))
        add_actions(page, jog_actions);
    add_actions(page, from->actions);
    add_heading(page, "A load", "lay it, c to plan, check the preview, s and then y to start");
    add_actions(page, safety_actions);
    add_key(page, "", "In an emergency use the wired stop, not a key");
}

static void add_common_keys(const Screen *screen, Page *page)
{
    (void)screen;
    add_heading(page, "In every view", NULL);
    add_actions(page, common_actions);
    add_actions(page, shop_actions);
    add_actions(page, navigation_actions);
}

static void add_views_and_words(const Screen *screen, Page *page)
{
    static const char *const glossary[][2] = {
        {"load", "All the leather that lies on the table at one time"},
        {"coat", "One layer of ink on every edge of a load"},
        {"patch", "One piece of leather, as the camera sees it"},
        {"part", "A shape with a name, which many patches are cut to"},
        {"stroke", "A stretch that the tool works without a break"},
        {"bridge", "The leather that the lifted tip crosses to reach a hole"}};
    (void)screen;
    add_heading(page, "Words", NULL);
    for (size_t i = 0; i < COUNT_OF(glossary); i++)
        add_key(page, glossary[i][0], glossary[i][1]);
    add_heading(page, "Views", NULL);
    add_key(page, "1", "Panels: Preview, Queue, Jog and Camera");
    for (const char *key = VIEW_KEYS; *key; key++) {
        const View *view = view_with_key(*key);
        if (view) {
            Rect line = next_row(page);
            draw_column(&line, -KEY_COLUMNS, STYLE_LABEL, "%c ", *key);
            draw_span(&line, STYLE_PLAIN, "%s: %s", view->title, view->about);
        }
    }
}

static void (*const pages[])(const Screen *, Page *) = {add_own_keys, add_common_keys,
                                                        add_views_and_words};

typedef struct {
    List list;
    int page;
} Help;

static Help *help_of(const Screen *screen)
{
    return screen_state(screen, &help_view);
}

static int add_page(const Screen *screen, Page page)
{
    pages[help_of(screen)->page](screen, &page);
    return page.row;
}

static void draw(Screen *screen, Rect area)
{
    List *list = &help_of(screen)->list;
    int count = add_page(screen, (Page){.top = 0});
    Rect edge = {area.x + area.width / 2, area.y - 1, area.width / 2, 1};
    list->rows = area.height;
    list->top = clamp_int(list->top, 0, count - area.height);
    draw_span_right(&edge, STYLE_LABEL, " page %d of %zu ", help_of(screen)->page + 1,
                    COUNT_OF(pages));
    list_draw_place(list, count, &edge);
    add_page(screen, (Page){.area = area, .top = list->top});
}

static void turn_page(Screen *screen, int key)
{
    int count = (int)COUNT_OF(pages);
    *help_of(screen) =
        (Help){.page = (help_of(screen)->page + (key == PRESS_RIGHT ? 1 : count - 1)) % count};
}

static void enter(Screen *screen)
{
    *help_of(screen) = (Help){0};
}

static void scroll_page(Screen *screen, int key)
{
    List *list = &help_of(screen)->list;
    int count = add_page(screen, (Page){.top = 0});
    list->top = clamp_int(list->top + list_distance(list, key), 0, count - list->rows);
}

static void close_help(Screen *screen, int key)
{
    (void)key;
    screen->shown = screen->under_help; /* as it was left, without entering it anew */
}

static const Action actions[] = {
    {{PRESS_RIGHT, PRESS_LEFT}, "Left Right", "Other keys, and words", NULL, turn_page, NULL, 0},
    {LIST_KEYS, "Up Down", "Scroll", NULL, scroll_page, NULL, 0},
    {{PRESS_ESCAPE, 'q', '?', PRESS_F1}, "Esc q", "Close the help", NULL, close_help, NULL, 0},
    {.key_name = NULL}};

const View help_view = {
    .title = "Help", .state_size = sizeof(Help), .actions = actions, .draw = draw, .enter = enter};
