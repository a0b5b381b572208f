/* The line that is always there: the machine's state, who has control, and what to do next. */
#include "tui/screen_private.h"

#include "tui/guide/setup_words.h"
#include "tui/keys/guards.h"
#include "tui/library/rejects_run.h"
#include "tui/words.h"

enum { NAME_COLUMNS = 16, STATE_COLUMNS = 7 };

static Style state_style(StationState state)
{
    if (state == STATION_OFFLINE || state == STATION_ALARM)
        return STYLE_BADGE_FAULT;
    if (state == STATION_HELD)
        return STYLE_BADGE_WARNING;
    return state == STATION_IDLE ? STYLE_BADGE_CALM : STYLE_BADGE_MOVING;
}

/* A machine that stands, but will move with no further key, is never called idle. */
static void draw_badge(const Snapshot *snapshot, Rect *line)
{
    const WorkView *work = &snapshot->work;
    StationState state = snapshot->machine.state;
    bool idle = state == STATION_IDLE;
    if (idle && snapshot_job_dries(snapshot) && !work->activity[0] && work->stage != STAGE_WARNING)
        draw_span(line, STYLE_BADGE_WARNING, " %-*s ", STATE_COLUMNS, "DRYING");
    else if (snapshot->machine.stopping)
        draw_span(line, STYLE_BADGE_WARNING, "%s", " STOPPING");
    else if (idle && work->moves_by_itself)
        draw_span(line, STYLE_BADGE_FAULT, "%s", "WILL MOVE");
    else
        draw_span(line, state_style(state), " %-*s ", STATE_COLUMNS,
                  words_capitals(station_state_name(state)).text);
}

static void draw_name(Rect *line, Style style, const char *name)
{
    int room = clamp_int(draw_width(name), 0, NAME_COLUMNS + clamp_int(line->width - 80, 0, 40));
    Rect place = rect_take_left(line, room);
    draw_span(&place, style, "%s", name);
}

static void draw_control(const ControlView *control, Rect *line)
{
    draw_span(line, STYLE_LABEL, " Control: ");
    if (control->holder == 0 || control->holder == control->you)
        draw_span(line, STYLE_PLAIN, "%s", control->holder ? "you" : "nobody");
    else
        draw_name(line, STYLE_WARNING, control->holder_name);
    rect_take_left(line, 2);
}

static void draw_waiting(const Snapshot *snapshot, Rect *line)
{
    const WorkView *work = &snapshot->work;
    StationState state = snapshot->machine.state;
    if (state == STATION_HOMING || state == STATION_JOGGING)
        draw_span(line, STYLE_STRONG, "keep clear; x stops");
    else if (state == STATION_RUNNING && work->job_state == JOB_RUNNING)
        draw_span(line, STYLE_STRONG, "wait %s; Space holds, x stops",
                  words_duration(work->seconds_left).text);
    else if (state == STATION_RUNNING || (work->activity[0] && work->moves_by_itself))
        draw_span(line, STYLE_STRONG, "keep clear; Space holds, x stops");
    else if (work->search.running)
        draw_span(line, STYLE_STRONG, "wait %s, or s accepts this layout",
                  words_duration(work->search.seconds_left).text);
    else if (work->activity[0])
        draw_span(line, STYLE_STRONG, "wait (%s)", work->activity);
    else if (work->job_state == JOB_DRYING)
        draw_span(line, STYLE_STRONG,
                  work->coats_wait ? "wait %s for it to dry" : "keep clear; next coat in %s",
                  words_duration(work->drying_seconds_left).text);
    else
        draw_span(line, STYLE_STRONG, "wait");
}

static void draw_procedure(const Screen *screen, Rect *line)
{
    const View *view = view_of_procedure(screen->procedure);
    const Snapshot *snapshot = screen->snapshot;
    StationState state = snapshot->machine.state;
    const char *words = setup_procedure_words(screen);
    /* A jog is part of a step, and its words should not flicker. */
    if (state == STATION_HOMING || state == STATION_RUNNING)
        draw_waiting(snapshot, line);
    else if (view && screen->shown != view && !view->key)
        draw_span(line, STYLE_STRONG, "press 6 and i to go back to %s", view->title);
    else if (view && screen->shown != view)
        draw_span(line, STYLE_STRONG, "press %c to go back to %s", view->key, view->title);
    else if (words && screen->dialog.open)
        draw_span(line, STYLE_STRONG, "check each line, then press Enter");
    else
        draw_span(line, STYLE_STRONG, "%s", words ? words : "follow the steps below");
}

static const char *next_words(const Screen *screen)
{
    const Snapshot *snapshot = screen->snapshot;
    static const char *const words[NEXT_STEPS] = {
        [NEXT_CONNECT] = "connect the controller",
        [NEXT_HOME] = "press h to home the machine",
        [NEXT_PHOTOGRAPH] = "load the table, then press c",
        [NEXT_START] = "check the preview, then press s",
        [NEXT_CONTINUE] = "Space resumes, x stops",
        [NEXT_RECOVER] = "press c to plan the rest of the job",
        [NEXT_TANK] = "press t to put the tip in its tank",
        [NEXT_MEND] = "fix the fault shown, then press c",
    };
    const WorkView *work = &snapshot->work;
    if (snapshot->machine.emergency_stop)
        return "release the emergency stop";
    if (setup_due_words(screen))
        return setup_due_words(screen);
    if (snapshot->machine.origin_missing && work->next != NEXT_CONNECT && work->next != NEXT_HOME)
        return "set the origin: the guide (j) shows how";
    if (work->next == NEXT_CONTINUE && snapshot->machine.pause_reason[0])
        return "do what it says below, then Space";
    if (rejects_stand(snapshot) && work->next == NEXT_MEND)
        return rejects_leave_work(snapshot) ? "press s to dye only the good pieces"
                                            : "lay good pieces, or teach one with l";
    if (work->can_recover && !work->plan_id && work->next != NEXT_CONNECT &&
        work->next != NEXT_MEND)
        return "press s to carry on with the job";
    if (work->next == NEXT_START && work->tool_change)
        return "change the tool, then press s";
    if (work->next == NEXT_START && work->leather_in_doubt)
        return "same leather? s. New leather? b";
    if (work->next == NEXT_TANK && snapshot->machine.parking != SHOWN_PARK_IN_TANK)
        return "press t to park the tool";
    if (work->next == NEXT_MEND && work->cuts_sheet && work->can_restart_load)
        return "fix the fault, then c; or b begins again";
    if (work->next == NEXT_PHOTOGRAPH && work->job_id && work->job_state == JOB_DONE)
        return "done; unload, reload, then press c";
    if (work->next == NEXT_PHOTOGRAPH && snapshot->site.demo)
        return "press c to load the table and plan";
    if (work->next == NEXT_HOME && work->job_id && work->job_state == JOB_INTERRUPTED)
        return "press h to home before resuming";
    if (work->next == NEXT_START && work->leather_moved)
        return "the leather moved: check, then press s";
    if (work->next == NEXT_START && work->pressure_change)
        return "set the ink pressure, then press s";
    return work->next < NEXT_STEPS && words[work->next] ? words[work->next] : "wait";
}

static void draw_next(const Screen *screen, Rect *line)
{
    const Snapshot *snapshot = screen->snapshot;
    draw_span(line, STYLE_LABEL, "Next: ");
    if (snapshot->control.asker == snapshot->control.you && snapshot->control.asker)
        draw_span(line, STYLE_STRONG, "wait for their answer");
    else if (screen->asking.open)
        draw_span(line, STYLE_STRONG, "answer %c or n", screen->asking.yes_key);
    else if (snapshot->camera.awaits_shutter)
        draw_span(line, STYLE_STRONG, "press the camera's shutter");
    else if (snapshot->work.next == NEXT_WAIT &&
             (screen_has_control(screen) || !snapshot->work.search.running))
        draw_waiting(snapshot, line);
    else if (!screen_has_control(screen))
        draw_span(line, STYLE_STRONG, "watch, or press g for control");
    else if (snapshot->work.next == NEXT_PROCEDURE)
        draw_procedure(screen, line);
    else
        draw_span(line, STYLE_STRONG, "%s", next_words(screen));
}

void top_line_draw(const Screen *screen, Rect line)
{
    const Snapshot *snapshot = screen->snapshot;
    draw_badge(snapshot, &line);
    draw_control(&snapshot->control, &line);
    draw_next(screen, &line);
    if (snapshot->control.screens > 1)
        draw_span_right(&line, STYLE_LABEL, " %d screens", snapshot->control.screens);
    if (snapshot->site.demo)
        draw_span_right(&line, STYLE_LABEL, " demo");
}
