/* The keys that move between panels and views, and out of the screen. */
#include "tui/screen_private.h"

#include "tui/keys/guards.h"

static const char *unless_on_panels(const Screen *screen)
{
    return screen->shown ? "" : NULL;
}

static const char *if_on_panels(const Screen *screen)
{
    return screen->shown || screen->wide ? NULL : "";
}

static void next_panel(Screen *screen, int key)
{
    if (!screen->shown)
        screen->focus = (screen->focus + (key == PRESS_TAB ? 1 : PANELS - 1)) % PANELS;
    screen_show(screen, NULL);
}

static void widen(Screen *screen, int key)
{
    (void)key;
    screen->wide = !screen->wide;
}

static void go_back(Screen *screen, int key)
{
    (void)key;
    screen->wide = screen->wide && screen->shown;
    screen_show(screen, NULL);
}

static void open_view(Screen *screen, int key)
{
    const View *chosen = view_with_key(key);
    if (chosen || key == '1')
        screen_show(screen, chosen);
}

static void open_help(Screen *screen, int key)
{
    (void)key;
    screen_show(screen, &help_view);
}

static void quit_now(Screen *screen)
{
    screen->quitting = true;
}

static void quit(Screen *screen, int key)
{
    (void)key;
    StationState state = screen->snapshot->machine.state;
    if (state != STATION_RUNNING && state != STATION_HELD &&
        !snapshot_job_dries(screen->snapshot)) {
        quit_now(screen);
        return;
    }
    dialog_ask(screen, &(Question){.title = "Quit", .yes = "Quit", .accept = quit_now},
               "Close this screen? The job goes on without it.\n"
               "Run panto again to come back, or press x first to stop the job.");
}

const Action navigation_actions[] = {
    {{PRESS_ESCAPE}, "Esc", "Back", "Back to the four panels", go_back, if_on_panels, 0},
    {{PRESS_TAB},
     "Tab",
     "Panel",
     "Next panel (Shift-Tab: the one before)",
     next_panel,
     unless_on_panels,
     0},
    {{PRESS_TAB, PRESS_BACK_TAB}, "Tab", "Panel", NULL, next_panel, NULL, ACTION_HELP_ONLY},
    {{'w'}, "w", "Wide", "Give the panel the whole screen, or go back", widen, unless_on_panels, 0},
    {{'1', '2', '3', '4', '5', '6', '7', '8', '9'},
     "1-9",
     "Views",
     NULL,
     open_view,
     NULL,
     ACTION_HELP_ONLY},
    {{'?', PRESS_F1}, "?", "Help", "This help", open_help, NULL, ACTION_PINNED},
    {{'q'}, "q", "Quit", "Close this screen; a running job goes on", quit, NULL, ACTION_PINNED},
    {.key_name = NULL}};
