/* The station's log. */
#include "tui/pager.h"
#include "tui/screen.h"

extern const View log_view;

static void draw(Screen *screen, Rect area)
{
    pager_draw(screen_state(screen, &log_view), &screen_snapshot(screen)->log, area);
}

static void scroll_lines(Screen *screen, int key)
{
    pager_scroll(screen_state(screen, &log_view), &screen_snapshot(screen)->log, key);
}

static void filter(Screen *screen, int key)
{
    (void)key;
    Pager *pager = screen_state(screen, &log_view);
    *pager = (Pager){.only_trouble = !pager->only_trouble};
}

static const Action actions[] = {
    {LIST_KEYS, "Up Down", "Scroll", LIST_HELP, scroll_lines, NULL, 0},
    {{'f'}, "f", "Faults only", "Show only warnings and errors, or everything", filter, NULL, 0},
    {.key_name = NULL}};

const View log_view = {.title = "Log",
                       .key = '2',
                       .about = "What the station has done, and what went wrong",
                       .state_size = sizeof(Pager),
                       .actions = actions,
                       .draw = draw};
