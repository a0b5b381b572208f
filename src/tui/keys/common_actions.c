/* The keys that command the station from every view: stopping, the job's cycle, and control. */
#include "tui/screen_private.h"

#include "tui/keys/guards.h"
#include "tui/keys/start_actions.h"
#include "tui/library/rejects_run.h"
#include "tui/sheet/sheet_actions.h"

enum { FEED_STEP_PERCENT = 10, LEAST_FEED_PERCENT = 10, MOST_FEED_PERCENT = 200 };

static void stop(Screen *screen, int key)
{
    (void)key;
    screen_send_kind(screen, COMMAND_STOP);
}

static void hold(Screen *screen, int key)
{
    (void)key;
    screen_send_kind(screen, COMMAND_HOLD);
}

static const char *unless_held(const Screen *screen)
{
    return screen->snapshot->machine.state == STATION_HELD ? NULL : "";
}

static const char *if_held(const Screen *screen)
{
    return unless_held(screen) ? NULL : "";
}

static void ask_resume(Screen *screen, int key)
{
    (void)key;
    Question question = {"Resume", "Resume", {.kind = COMMAND_RESUME}, NULL, unless_held};
    const char *reason = screen->snapshot->machine.pause_reason;
    dialog_ask(screen, &question, "%s%sResume the job where it was held? The machine will move.",
               reason, reason[0] ? "\n" : "");
}

const Action safety_actions[] = {
    {{'x', PRESS_CTRL_C},
     "x",
     "STOP",
     "Stop motion and outputs at once (also Ctrl-C)",
     stop,
     NULL,
     0},
    {{' '}, "Space", "Hold", "Pause the job, with the ink shut", hold, if_held, 0},
    {{' '},
     "Space",
     "Resume",
     "Resume a held job; it asks first",
     ask_resume,
     unless_held,
     ACTION_NEEDS_CONTROL},
    {.key_name = NULL}};

static const char *cannot_photograph(const Screen *screen)
{
    if (guard_no_procedure(screen))
        return guard_no_procedure(screen);
    if (screen->snapshot->work.activity[0] && !screen->snapshot->work.search.running)
        return "The station is still busy. Wait for it, or press x to stop it.";
    StationState state = screen->snapshot->machine.state;
    bool waits =
        state == STATION_OFFLINE || (state == STATION_IDLE && snapshot_job_dries(screen->snapshot));
    return waits ? NULL : guard_not_working(screen);
}

/* The key still works then, for a job that has a file, but the key bar does not invite it. */
static const char *unless_parked(const Screen *screen)
{
    NextStep next = screen->snapshot->work.next;
    return next == NEXT_CONNECT || next == NEXT_HOME || next == NEXT_TANK
               ? ""
               : cannot_photograph(screen);
}

static void photograph(Screen *screen, int key)
{
    (void)key;
    screen_send_kind(screen, COMMAND_PHOTOGRAPH);
}

static const char *cannot_leave_out(const Screen *screen)
{
    if (screen->shown == &leave_out_view || screen->shown == &sheet_view)
        return "";
    return screen->snapshot->work.can_leave_out ? NULL
                                                : "Edges can be left out, or a sheet marked, only "
                                                  "before a plan has started. Press c to make one.";
}

static void leave_out(Screen *screen, int key)
{
    (void)key;
    screen_show(screen, &leave_out_view);
}

static void ask_home(Screen *screen, int key)
{
    (void)key;
    Question question = {"Home", "Home", {.kind = COMMAND_HOME}, NULL, guard_not_working};
    dialog_ask(screen, &question,
               "Run each axis to its switch, to find the position? The machine will move.");
}

static const char *unless_homing_is_next(const Screen *screen)
{
    return screen->snapshot->work.next == NEXT_HOME ? guard_not_working(screen) : "";
}

static const char *cannot_go_to_tank(const Screen *screen)
{
    const char *reason = guard_free_to_move(screen);
    return !reason && screen->snapshot->machine.in_tank ? "The tip is in its tank already."
                                                        : reason;
}

static void ask_tank(Screen *screen, int key)
{
    (void)key;
    Question question = {"Tank", "Go", {.kind = COMMAND_TANK}, NULL, guard_free_to_move};
    bool wet = screen->snapshot->machine.parking == SHOWN_PARK_IN_TANK;
    dialog_ask(screen, &question, "Take the %s? The machine will move.",
               wet ? "tip back to its water tank" : "tool back to its parking place");
}

static const char *cannot_change_feed(const Screen *screen)
{
    const MachineView *machine = &screen->snapshot->machine;
    bool working = machine->state == STATION_RUNNING || machine->state == STATION_HELD;
    return working || machine->feed_percent != 100 ? guard_connected(screen)
                                                   : "The feed can be changed while a job runs.";
}

static void change_feed(Screen *screen, int key)
{
    int percent = clamp_int(screen->snapshot->machine.feed_percent +
                                (key == '>' ? FEED_STEP_PERCENT : -FEED_STEP_PERCENT),
                            LEAST_FEED_PERCENT, MOST_FEED_PERCENT);
    screen_send(screen, &(StationCommand){.kind = COMMAND_FEED, .number = percent});
}

static const char *unless_watching(const Screen *screen)
{
    return screen_has_control(screen) ? "This screen has control already." : NULL;
}

static const char *unless_asked(const Screen *screen)
{
    const ControlView *control = &screen->snapshot->control;
    return control->holder == control->you && control->asker ? NULL : "";
}

static void ask_control(Screen *screen, int key)
{
    (void)key;
    screen_send_kind(screen, COMMAND_ASK_CONTROL);
}

static void answer_asker(Screen *screen, int key)
{
    screen_send_kind(screen, key == 'g' ? COMMAND_GRANT_CONTROL : COMMAND_DENY_CONTROL);
}

enum { CONTROL = ACTION_NEEDS_CONTROL, HELP_ONLY = ACTION_HELP_ONLY };

/* In the key bar's order: what does not fit is left off the end. */
const Action common_actions[] = {
    {{'g'},
     "g",
     "Get control",
     "Ask the screen that has control for it",
     ask_control,
     unless_watching,
     0},
    {{'g'},
     "g",
     "Give control",
     "Give control to the screen that asks",
     answer_asker,
     unless_asked,
     0},
    {{'k'}, "k", "Keep it", "Keep control when another screen asks", answer_asker, unless_asked, 0},
    {{'s'}, "s", "Accept", NULL, sheet_accept, sheet_accept_blocked, CONTROL},
    {{'s'}, "s", "Dye the good", NULL, rejects_run, rejects_run_blocked, CONTROL},
    {{'s'}, "s", "Carry on", NULL, start_ask_recovery, start_recovery_blocked, CONTROL},
    {{'h'}, "h", "Home", NULL, ask_home, unless_homing_is_next, CONTROL},
    {{'s'}, "s", "Next coat", NULL, start_ask_next_coat, start_next_coat_blocked, CONTROL},
    {{'s'},
     "s",
     "Start",
     "Start; carry on after a stop; end the drying or the nesting",
     start_ask,
     start_blocked,
     CONTROL},
    {{'c'},
     "c",
     "Photo",
     "Photograph the table and plan the next job",
     photograph,
     unless_parked,
     CONTROL},
    {{'c'}, "c", "Photo", NULL, photograph, cannot_photograph, CONTROL | HELP_ONLY},
    {{'b'},
     "b",
     "Begin again",
     "Begin a stopped load again: its first coat, or a new layout",
     start_ask_again,
     start_again_blocked,
     CONTROL},
    {{'l'}, "l", "Mark", NULL, sheet_open, sheet_open_blocked, CONTROL},
    {{'l'}, "l", "Save the rest", NULL, sheet_ask_rest, sheet_ask_rest_blocked, CONTROL},
    {{'d'},
     "d",
     "Dry run",
     "Follow the planned path with no ink",
     start_ask,
     start_blocked,
     CONTROL},
    {{'l'},
     "l",
     "Leave out",
     "Leave edges bare; teach a part; mark a sheet; save its rest",
     leave_out,
     cannot_leave_out,
     CONTROL},
    {{'t'},
     "t",
     "Tank",
     "Take the tip back to its water tank",
     ask_tank,
     cannot_go_to_tank,
     CONTROL},
    {{'h'}, "h", "Home", "Home the machine", ask_home, guard_not_working, CONTROL | HELP_ONLY},
    {{'<', '>'},
     "< >",
     "Feed",
     "Run the job 10% slower or faster",
     change_feed,
     cannot_change_feed,
     CONTROL},
    {.key_name = NULL}};
