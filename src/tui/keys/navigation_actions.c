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

static const char *cannot_quit(const Screen *screen)
{
    return screen->stays_open
               ? "This is the machine's own screen. It stays open, so that x can always stop."
               : NULL;
}

static void quit(Screen *screen, int key)
{
    (void)key;
    const Snapshot *snapshot = screen->snapshot;
    StationState state = snapshot->machine.state;
    Question question = {.title = "Quit", .yes = "Quit", .accept = quit_now};
    if (state == STATION_RUNNING || state == STATION_HELD || snapshot_job_dries(snapshot) ||
        snapshot->work.moves_by_itself)
        dialog_ask(screen, &question,
                   "Close this screen? The job goes on without it.\n"
                   "Run panto again to come back, or press x first to stop the job.");
    else if (snapshot->machine.tip_out_of_water)
        dialog_ask(screen, &question,
                   "The tip is out of the water, and will dry hard. Quit all the same?\n"
                   "To put it in its tank first, press n and then t.");
    else
        quit_now(screen);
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
    {{VIEW_LETTER, 'v'}, "j v", "Views", NULL, open_view, NULL, ACTION_HELP_ONLY},
    {{'?', PRESS_F1}, "?", "Help", "This help", open_help, NULL, ACTION_PINNED},
    {{'q'},
     "q",
     "Quit",
     "Close this screen; a running job goes on",
     quit,
     cannot_quit,
     ACTION_PINNED},
    {.key_name = NULL}};
