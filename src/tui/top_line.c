/* The line that is always there: the machine's state, who has control, and what to do next. */
#include "tui/screen_private.h"

#include "tui/keys/guards.h"
#include "tui/words.h"

#include <string.h>

enum { NAME_COLUMNS = 16, STATE_COLUMNS = 7 };

static Style state_style(StationState state)
{
    if (state == STATION_OFFLINE || state == STATION_ALARM)
        return STYLE_BADGE_FAULT;
    if (state == STATION_HELD)
        return STYLE_BADGE_WARNING;
    return state == STATION_IDLE ? STYLE_BADGE_CALM : STYLE_BADGE_MOVING;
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
    else if (state == STATION_RUNNING)
        draw_span(line, STYLE_STRONG, "keep clear; Space holds, x stops");
    else if (work->activity[0])
        draw_span(line, STYLE_STRONG, "wait (%s)", work->activity);
    else if (work->job_state == JOB_DRYING)
        draw_span(line, STYLE_STRONG, "keep clear; next coat in %s",
                  words_duration(work->drying_seconds_left).text);
    else
        draw_span(line, STYLE_STRONG, "wait");
}

static void draw_procedure(const Screen *screen, Rect *line)
{
    for (const View *const *view = all_views; *view; view++) {
        if (!(*view)->procedure || strcmp((*view)->procedure, screen->procedure) != 0)
            continue;
        if (screen->shown == *view)
            draw_span(line, STYLE_STRONG, "follow the steps below");
        else
            draw_span(line, STYLE_STRONG, "press %c to go back to %s", (*view)->key,
                      (*view)->title);
    }
}

static const char *next_words(const Snapshot *snapshot)
{
    static const char *const words[NEXT_STEPS] = {
        [NEXT_CONNECT] = "connect the controller",
        [NEXT_HOME] = "press h to home the machine",
        [NEXT_PHOTOGRAPH] = "load the table, then press c",
        [NEXT_START] = "check the preview, then press s",
        [NEXT_CONTINUE] = "Space resumes, x stops",
        [NEXT_RECOVER] = "press c to plan the rest of the job",
        [NEXT_TANK] = "press t to put the tip in its tank",
        [NEXT_MEND] = "mend the fault shown, then press c",
    };
    const WorkView *work = &snapshot->work;
    if (work->next == NEXT_PHOTOGRAPH && work->job_id && work->job_state == JOB_DONE)
        return "done; unload, reload, then press c";
    if (work->next == NEXT_PHOTOGRAPH && snapshot->site.demo)
        return "press c to load the table and plan";
    if (work->next == NEXT_HOME && work->job_id && work->job_state == JOB_INTERRUPTED)
        return "press h to home before resuming";
    if (work->next == NEXT_START && work->leather_moved)
        return "the leather moved: check, then press s";
    return work->next < NEXT_STEPS && words[work->next] ? words[work->next] : "wait";
}

static void draw_next(const Screen *screen, Rect *line)
{
    const Snapshot *snapshot = screen->snapshot;
    draw_span(line, STYLE_LABEL, "Next: ");
    if (snapshot->control.asker == snapshot->control.you && snapshot->control.asker)
        draw_span(line, STYLE_STRONG, "wait for their answer");
    else if (screen->dialog.kind == DIALOG_QUESTION)
        draw_span(line, STYLE_STRONG, "answer y or n");
    else if (snapshot->work.next == NEXT_WAIT)
        draw_waiting(snapshot, line);
    else if (!screen_has_control(screen))
        draw_span(line, STYLE_STRONG, "watch, or press g for control");
    else if (snapshot->work.next == NEXT_PROCEDURE)
        draw_procedure(screen, line);
    else
        draw_span(line, STYLE_STRONG, "%s", next_words(snapshot));
}

void top_line_draw(const Screen *screen, Rect line)
{
    const Snapshot *snapshot = screen->snapshot;
    StationState state = snapshot->machine.state;
    draw_span(&line, state_style(state), " %-*s ", STATE_COLUMNS,
              words_capitals(station_state_name(state)).text);
    draw_control(&snapshot->control, &line);
    draw_next(screen, &line);
    if (snapshot->control.screens > 1)
        draw_span_right(&line, STYLE_LABEL, " %d screens", snapshot->control.screens);
    if (snapshot->site.demo)
        draw_span_right(&line, STYLE_LABEL, " demo");
}
