#include "tui/library/rejects_run.h"

#include "tui/keys/guards.h"
#include "tui/keys/start_actions.h"
#include "tui/screen_private.h"

/* The question has to fit on the screen, and the preview shows them all. */
enum { MOST_NUMBERS_SAID = 12 };

typedef struct {
    int good, bad, unknown; /* of those that are not left out */
    const SceneLabel *first_bad;
} Verdicts;

bool label_is_reject(const SceneLabel *label)
{
    return label->verdict == SCENE_BAD_PART || label->verdict == SCENE_UNKNOWN_PART;
}

void label_describe(const SceneLabel *label, Text *text)
{
    text_printf(text, "Patch %d is %s%s", label->patch + 1,
                label->verdict == SCENE_BAD_PART ? "a bad " : "unknown", label->part);
    if (label->finding[0])
        text_printf(text, ": %s", label->finding);
}

static Verdicts count_verdicts(const Scene *scene)
{
    Verdicts verdicts = {0};
    for (size_t i = 0; i < scene->label_count; i++) {
        const SceneLabel *label = &scene->labels[i];
        if (label->left_out)
            continue;
        verdicts.good += label->verdict == SCENE_GOOD_PART;
        verdicts.unknown += label->verdict == SCENE_UNKNOWN_PART;
        if (label->verdict == SCENE_BAD_PART && verdicts.bad++ == 0)
            verdicts.first_bad = label;
    }
    return verdicts;
}

bool rejects_stand(const Snapshot *snapshot)
{
    const WorkView *work = &snapshot->work;
    Verdicts verdicts = count_verdicts(&snapshot->scene);
    return work->can_leave_out && work->refusal.cause[0] && !work->activity[0] &&
           verdicts.bad + verdicts.unknown > 0;
}

bool rejects_leave_work(const Snapshot *snapshot)
{
    return rejects_stand(snapshot) && count_verdicts(&snapshot->scene).good > 0;
}

void rejects_explain(const Snapshot *snapshot, Text *text)
{
    Verdicts verdicts = count_verdicts(&snapshot->scene);
    if (verdicts.first_bad) {
        label_describe(verdicts.first_bad, text);
        text_add(text, ". ");
    }
    if (verdicts.bad > 1)
        text_printf(text, "%d patches are bad. ", verdicts.bad);
    if (verdicts.unknown > 0)
        text_printf(text, "%d %s unknown. ", verdicts.unknown,
                    verdicts.unknown == 1 ? "patch is" : "patches are");
    if (verdicts.good > 0)
        text_printf(text, "Press s to dye only the %d good %s.", verdicts.good,
                    verdicts.good == 1 ? "piece" : "pieces");
    else
        text_add(text, "There is no good piece to dye.");
    if (verdicts.unknown > 0)
        text_add(text, " To teach a new part, press l.");
}

void rejects_say_left_out(const Snapshot *snapshot, Text *text)
{
    const Scene *scene = &snapshot->scene;
    int count = 0;
    for (size_t i = 0; i < scene->label_count; i++) {
        const SceneLabel *label = &scene->labels[i];
        if (label->left_out && label_is_reject(label) && ++count <= MOST_NUMBERS_SAID)
            text_printf(text, "%s %d", count == 1 ? "BAD OR UNKNOWN, SO NOT DYED: patch" : ",",
                        label->patch + 1);
    }
    if (count > MOST_NUMBERS_SAID)
        text_printf(text, " and %d more", count - MOST_NUMBERS_SAID);
    if (count > 0)
        text_add(text, ".\n");
}

const char *rejects_run_blocked(const Screen *screen)
{
    if (!rejects_stand(screen->snapshot))
        return "";
    return rejects_leave_work(screen->snapshot)
               ? guard_free_to_move(screen)
               : "No piece on the table is good. Lay others, or press l to teach a new part.";
}

void rejects_run(Screen *screen, int key)
{
    (void)key;
    screen_send_kind(screen, COMMAND_LEAVE_OUT_REJECTS);
    screen->asks_start_when_planned = true;
}

void rejects_run_follow(Screen *screen)
{
    if (!screen->asks_start_when_planned || !screen->caught_up ||
        screen->snapshot->work.stage == STAGE_PLANNING)
        return;
    screen->asks_start_when_planned = false;
    if (screen_has_control(screen) && !start_blocked(screen))
        start_ask(screen, 's');
}
