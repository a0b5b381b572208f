/* The screen's state, and how it follows the station's. */
#include "tui/screen_private.h"

#include "base/memory.h"
#include "tui/library/rejects_run.h"
#include "tui/words.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* News stays long enough for a slow reader. */
static const double NEWS_S = 3, REFUSAL_S = 20, NEWS_LETTER_S = 0.06;

#define ENTRY(name) extern const View name##_view;
#include "views.def"
#undef ENTRY

#define ENTRY(name) &name##_view,
const View *const all_views[] = {
#include "views.def" /* NOLINT(readability-duplicate-include) */
    NULL};

_Static_assert(COUNT_OF(all_views) <= MOST_VIEWS, "every view needs a place for its state");

const View *const panels[PANELS] = {&preview_view, &queue_view, &jog_view, &camera_view};

Screen *screen_create(const Snapshot *snapshot, const Settings *settings, CommandSink *sink,
                      void *sink_context)
{
    Screen *screen = NEW(Screen, 1);
    screen->snapshot = snapshot;
    screen->settings = settings;
    screen->sink = sink;
    screen->sink_context = sink_context;
    screen->canvas = canvas_create();
    screen->notice_serial = snapshot->notice.serial;
    screen->calls = snapshot->work.calls;
    screen->jogger =
        (Jogger){.keys.repeat_s = settings->screen.key_repeat_ms / 1000.0, .step = 2, .speed = 1};
    for (int i = 0; all_views[i]; i++)
        screen->states[i] = memory_new(1, all_views[i]->state_size + 1);
    screen_follow(screen, true);
    return screen;
}

void screen_free(Screen *screen)
{
    for (int i = 0; all_views[i]; i++)
        free(screen->states[i]);
    errand_drop(screen->dialog.completion);
    canvas_free(screen->canvas);
    free(screen);
}

const Snapshot *screen_snapshot(const Screen *screen)
{
    return screen->snapshot;
}

void *screen_state(const Screen *screen, const View *view)
{
    int index = 0;
    while (all_views[index] && all_views[index] != view)
        index++;
    return screen->states[index];
}

Canvas *screen_canvas(const Screen *screen)
{
    return screen->canvas;
}

bool screen_has_control(const Screen *screen)
{
    const ControlView *control = &screen->snapshot->control;
    return control->holder == 0 || control->holder == control->you;
}

const View *view_with_key(int key)
{
    const View *const *view = all_views;
    while (*view && (*view)->key != key)
        view++;
    return *view;
}

const View *view_of_procedure(const char *name)
{
    const View *const *view = all_views;
    while (*view && !((*view)->procedure && strcmp((*view)->procedure, name) == 0))
        view++;
    return *view;
}

const View *screen_active_view(const Screen *screen)
{
    return screen->shown ? screen->shown : panels[screen->focus];
}

bool screen_is_focused(const Screen *screen, const View *view)
{
    return screen_active_view(screen) == view;
}

const char *screen_setting(const Screen *screen, const char *name)
{
    const SettingViews *settings = &screen->snapshot->settings;
    for (size_t i = 0; i < settings->count; i++)
        if (strcmp(settings->items[i].name, name) == 0)
            return settings->items[i].value;
    return "";
}

static void raise_banner(Screen *screen, bool refusal, const char *format, va_list arguments)
{
    Banner *banner = &screen->banner;
    vsnprintf(banner->text, sizeof banner->text, format, arguments);
    banner->refusal = refusal;
    banner->fades_s = screen->now_s + (refusal ? REFUSAL_S : NEWS_S) +
                      NEWS_LETTER_S * (double)strlen(banner->text);
}

void screen_tell(Screen *screen, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    raise_banner(screen, false, format, arguments);
    va_end(arguments);
}

void screen_refuse(Screen *screen, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    raise_banner(screen, true, format, arguments);
    va_end(arguments);
}

void screen_show(Screen *screen, const View *view)
{
    if (view == screen->shown)
        return;
    jogger_release(screen);
    screen->under_help = screen->shown;
    screen->shown = view;
    if (view && view->enter)
        view->enter(screen);
}

static void follow_notice(Screen *screen)
{
    const Notice *notice = &screen->snapshot->notice;
    Dialog *dialog = &screen->dialog;
    if (notice->serial == screen->notice_serial)
        return;
    screen->notice_serial = notice->serial;
    Sentences text = words_fault(&notice->text);
    if (notice->refused && dialog->submitted) {
        dialog->open = true;
        string_copy(dialog->complaint, sizeof dialog->complaint, text.text);
    } else if (notice->refused) {
        screen_refuse(screen, "%s", text.text);
    } else {
        screen_tell(screen, "%s", text.text);
    }
}

static void follow_procedure(Screen *screen)
{
    const char *name = screen->snapshot->procedure.name;
    if (strcmp(name, screen->procedure) == 0)
        return;
    string_copy(screen->procedure, sizeof screen->procedure, name);
    if (view_of_procedure(name))
        screen_show(screen, view_of_procedure(name));
}

/* A request for control rings too: its holder may be standing at the machine. */
static void follow_calls(Screen *screen)
{
    const Snapshot *snapshot = screen->snapshot;
    int asker = snapshot->control.holder == snapshot->control.you ? snapshot->control.asker : 0;
    if (snapshot->work.calls > screen->calls || (asker && asker != screen->asker))
        screen->bell = true;
    screen->calls = snapshot->work.calls;
    screen->asker = asker;
}

void screen_follow(Screen *screen, bool caught_up)
{
    const WorkView *work = &screen->snapshot->work;
    follow_notice(screen);
    follow_procedure(screen);
    screen->caught_up = caught_up;
    if (caught_up)
        screen->dialog.submitted = false;
    question_follow(screen);
    rejects_run_follow(screen);
    follow_calls(screen);
    bool edits_plan = screen->shown == &leave_out_view || screen->shown == &sheet_view;
    if (edits_plan && work->job_state == JOB_RUNNING)
        screen_show(screen, NULL);
}

double screen_deadline_s(const Screen *screen)
{
    if (screen->tick_due)
        return 0;
    double keys_s = fmin(jog_keys_deadline_s(&screen->jogger.keys), typing_deadline_s(screen));
    return fmin(fmin(keys_s, dialog_deadline_s(screen)),
                screen->banner.text[0] ? screen->banner.fades_s : INFINITY);
}

bool screen_tick(Screen *screen, double now_s)
{
    screen->now_s = now_s;
    screen->tick_due = false;
    bool changed = dialog_tick(screen);
    changed |= typing_handle_waiting(screen);
    changed |= question_tick(screen);
    jogger_tick(screen);
    if (!screen->banner.text[0] || now_s < screen->banner.fades_s)
        return changed;
    screen->banner.text[0] = '\0';
    return true;
}
