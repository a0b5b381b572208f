/* The keys that command the station from every view: stopping, the job's cycle, and control. */
#include "tui/screen_private.h"

#include "tui/keys/guards.h"
#include "tui/words.h"

enum { FEED_STEP_PERCENT = 10, LEAST_FEED_PERCENT = 10, MOST_FEED_PERCENT = 200 };

static const char KEEP_CLEAR[] = "The machine will move. Keep hands clear.";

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
    dialog_ask(screen, &question, "Resume the job where it was held?\n%s", KEEP_CLEAR);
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
     "Offer to resume a held job",
     ask_resume,
     unless_held,
     ACTION_NEEDS_CONTROL},
    {.key_name = NULL}};

static const char *in_procedure(const Screen *screen)
{
    return screen->snapshot->procedure.name[0]
               ? "Jobs wait until the open procedure is finished or closed."
               : NULL;
}

static const char *cannot_photograph(const Screen *screen)
{
    if (in_procedure(screen))
        return in_procedure(screen);
    if (screen->snapshot->work.activity[0])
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

static const char *cannot_start(const Screen *screen)
{
    const WorkView *work = &screen->snapshot->work;
    const char *reason = in_procedure(screen) ? in_procedure(screen) : guard_free_to_move(screen);
    if (reason || work->plan_id != 0)
        return reason;
    return work->activity[0] ? "The plan is not ready yet. Wait until the preview shows it."
                             : "There is no plan to run. Press c to photograph and plan.";
}

static const char *plan_withdrawn(const Screen *screen)
{
    if (screen->dialog.question.command.id != screen->snapshot->work.plan_id)
        return "The plan has changed, so nothing was started. Check the preview again.";
    return cannot_start(screen);
}

static void ask_start(Screen *screen, int key)
{
    const WorkView *work = &screen->snapshot->work;
    const JobView *job = snapshot_job_in_hand(screen->snapshot);
    bool dry = key == 'd';
    Question question = {dry ? "Dry run" : "Start",
                         dry ? "Run dry" : "Start",
                         {.kind = dry ? COMMAND_DRY_RUN : COMMAND_START, .id = work->plan_id},
                         NULL,
                         plan_withdrawn};
    /* Nobody confirms a plan that they cannot see. */
    screen_show(screen, NULL);
    screen->wide = screen->wide && screen_is_focused(screen, &preview_view);
    Text text = {0};

    text_printf(&text, "%s %s\"%s\"", dry ? "Follow the path of" : "Start",
                work->resuming ? "the rest of " : "", job ? job->name : "the job");
    if (work->coats > 1)
        text_printf(&text, ", coat %d of %d", work->coat, work->coats);
    text_printf(&text, "%s?\n%s\n", dry ? ", with no ink" : "", work->summary);
    if (work->warning.cause[0])
        text_printf(&text, "%s\n", words_fault(&work->warning).text);
    dialog_ask(screen, &question, "%s%s", text_string(&text), KEEP_CLEAR);
    text_free(&text);
}

static const char *unless_drying(const Screen *screen)
{
    return snapshot_job_dries(screen->snapshot) && !screen->snapshot->work.activity[0] ? NULL : "";
}

static void ask_next_coat(Screen *screen, int key)
{
    (void)key;
    Question question = {
        "Next coat", "Start now", {.kind = COMMAND_SKIP_DRYING}, NULL, unless_drying};
    dialog_ask(screen, &question, "This coat has %s left to dry. Start the next one now?\n%s",
               words_duration(screen->snapshot->work.drying_seconds_left).text, KEEP_CLEAR);
}

static const char *cannot_leave_out(const Screen *screen)
{
    if (screen->shown == &leave_out_view)
        return "";
    return screen->snapshot->work.can_leave_out ? NULL
                                                : "Edges can be left out of a dyeing plan that has "
                                                  "not started. Press c to make one.";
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
    dialog_ask(screen, &question, "Run each axis to its switch, to find the position?\n%s",
               KEEP_CLEAR);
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
    dialog_ask(screen, &question, "Take the tip back to its water tank?\n%s", KEEP_CLEAR);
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
    {{'h'}, "h", "Home", NULL, ask_home, unless_homing_is_next, CONTROL},
    {{'s'}, "s", "Next coat", NULL, ask_next_coat, unless_drying, CONTROL},
    {{'s'},
     "s",
     "Start",
     "Start the planned job, or cut drying short; y confirms",
     ask_start,
     cannot_start,
     CONTROL},
    {{'c'},
     "c",
     "Photo",
     "Photograph the table and plan the next job",
     photograph,
     unless_parked,
     CONTROL},
    {{'c'}, "c", "Photo", NULL, photograph, cannot_photograph, CONTROL | HELP_ONLY},
    {{'d'},
     "d",
     "Dry run",
     "Follow the planned path with no ink",
     ask_start,
     cannot_start,
     CONTROL},
    {{'l'},
     "l",
     "Leave out",
     "Leave a patch, a hole or a stretch of edge bare",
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
