/* See start_actions.h. */
#include "tui/keys/start_actions.h"

#include "tui/keys/guards.h"
#include "tui/library/rejects_run.h"
#include "tui/preview/preview_status.h"
#include "tui/screen_private.h"
#include "tui/words.h"

static const char *job_name(const Screen *screen)
{
    const JobView *job = snapshot_job_in_hand(screen->snapshot);
    return job ? job->name : "the job";
}

/* Nobody confirms a plan that they cannot see. */
static void show_plan(Screen *screen)
{
    screen_show(screen, NULL);
    screen->wide = screen->wide && screen_is_focused(screen, &preview_view);
}

static void say_tool_change(const Snapshot *snapshot, Text *text)
{
    if (!snapshot->work.tool_change)
        return;
    text_printf(text, "TOOL CHANGE: fit the %s first.", snapshot->work.tool.name);
    if (snapshot->machine.tool.name[0])
        text_printf(text, " The last job used the %s.", snapshot->machine.tool.name);
    text_add(text, "\n");
}

static void say_preparations(const Snapshot *snapshot, Text *text)
{
    say_tool_change(snapshot, text);
    if (snapshot->work.pressure_change)
        text_printf(text, "INK PRESSURE: set it to %g kPa first.\n", snapshot->work.pressure_kpa);
}

static void say_further_coats(const WorkView *work, Text *text)
{
    if (work->coat >= work->coats || work->coats_wait)
        return;
    text_add(text, "\nEach further coat STARTS BY ITSELF");
    if (work->drying_s > 0)
        text_printf(text, ", after about %s of drying", words_duration(work->drying_s).text);
    text_add(text, ".");
}

const char *start_blocked(const Screen *screen)
{
    const WorkView *work = &screen->snapshot->work;
    const char *reason =
        guard_no_procedure(screen) ? guard_no_procedure(screen) : guard_free_to_move(screen);
    if (reason || work->plan_id != 0)
        return reason;
    return work->activity[0] ? "The plan is not ready yet. Wait until the preview shows it."
                             : "There is no plan to run. Press c to photograph and plan.";
}

static const char *plan_withdrawn(const Screen *screen)
{
    if (screen->asking.question.command.id != screen->snapshot->work.plan_id)
        return "The plan has changed, so nothing was started. Check the preview again.";
    return start_blocked(screen);
}

void start_ask(Screen *screen, int key)
{
    const WorkView *work = &screen->snapshot->work;
    bool dry = key == 'd', doubt = work->leather_in_doubt && !dry;
    Question question = {dry ? "Dry run" : "Start",
                         dry ? "Run dry" : "Start",
                         {.kind = dry ? COMMAND_DRY_RUN : COMMAND_START,
                          .id = work->plan_id,
                          .tool_fitted = work->tool_change,
                          .pressure_set = work->pressure_change,
                          .same_leather = doubt},
                         NULL,
                         plan_withdrawn};
    if (work->tool_change || doubt)
        question.yes = doubt ? "Same leather: start" : "It is fitted: go";
    show_plan(screen);
    Text text = {0};
    say_preparations(screen->snapshot, &text);
    rejects_say_left_out(screen->snapshot, &text);
    if (doubt)
        text_add(&text, "IS THIS THE SAME LEATHER? It has moved since its last coat. If it is new "
                        "leather, press n and then b, to give it every coat.\n");
    if (work->already_done && !dry)
        text_add(&text, "THIS LOAD LOOKS FINISHED ALREADY. Starting does it a second time.\n");
    text_printf(&text, "%s %s\"%s\"", dry ? "Follow the path of" : "Start",
                work->resuming ? "the rest of " : "", job_name(screen));
    if (work->coats > 1)
        text_printf(&text, ", coat %d of %d", work->coat, work->coats);
    text_printf(&text, "%s? The machine will move.\n%s",
                !dry               ? ""
                : work->cuts_sheet ? ", with no beam"
                                   : ", with no ink",
                work->summary);
    if (work->warning.cause[0])
        text_printf(&text, "\n%s", words_fault(&work->warning).text);
    int others = preview_status_other_warnings(screen->snapshot);
    if (others > 0)
        text_printf(&text, "\nMORE WARNINGS: %d. To read them, press n, and then i in the preview.",
                    others);
    if (!dry)
        say_further_coats(work, &text);
    dialog_ask(screen, &question, "%s", text_string(&text));
    text_free(&text);
}

const char *start_next_coat_blocked(const Screen *screen)
{
    return snapshot_job_dries(screen->snapshot) && !screen->snapshot->work.activity[0] ? NULL : "";
}

void start_ask_next_coat(Screen *screen, int key)
{
    (void)key;
    Question question = {
        "Next coat", "Start now", {.kind = COMMAND_SKIP_DRYING}, NULL, start_next_coat_blocked};
    dialog_ask(screen, &question,
               "This coat has %s left to dry. Start the next one now? The machine will move.",
               words_duration(screen->snapshot->work.drying_seconds_left).text);
}

const char *start_recovery_blocked(const Screen *screen)
{
    const WorkView *work = &screen->snapshot->work;
    if (!work->can_recover || work->plan_id)
        return "";
    return guard_no_procedure(screen) ? guard_no_procedure(screen) : guard_not_working(screen);
}

void start_ask_recovery(Screen *screen, int key)
{
    (void)key;
    const WorkView *work = &screen->snapshot->work;
    Question question = {"Carry on",
                         work->tool_change ? "It is fitted: go" : "Carry on",
                         {.kind = COMMAND_RECOVER,
                          .id = work->job_id,
                          .tool_fitted = work->tool_change,
                          .pressure_set = work->pressure_change},
                         NULL,
                         start_recovery_blocked};
    show_plan(screen);
    Text text = {0};
    say_preparations(screen->snapshot, &text);
    text_printf(
        &text,
        "Carry on with \"%s\"?\nThe machine will home if it must, park, take a photo and do "
        "the rest, all BY ITSELF. If the work has moved, it waits for you.",
        job_name(screen));
    say_further_coats(work, &text);
    dialog_ask(screen, &question, "%s", text_string(&text));
    text_free(&text);
}

const char *start_again_blocked(const Screen *screen)
{
    return screen->snapshot->work.can_restart_load
               ? NULL
               : "Only a load that was begun and then stopped can begin again.";
}

void start_ask_again(Screen *screen, int key)
{
    (void)key;
    Question question = {"Begin again",
                         "Begin again",
                         {.kind = COMMAND_RESTART_LOAD, .id = screen->snapshot->work.job_id},
                         NULL,
                         start_again_blocked};
    if (screen->snapshot->work.cuts_sheet)
        dialog_ask(
            screen, &question,
            "Give up the stopped layout of \"%s\", and make a new one? First take the cut "
            "parts out, or lay a new sheet: the camera may not see a thin cut. This moves nothing.",
            job_name(screen));
    else
        dialog_ask(
            screen, &question,
            "Begin this load of \"%s\" again, from the first coat? Do this when the table holds "
            "new leather. It makes a new plan, and moves nothing.",
            job_name(screen));
}
