/* See preview_status.h. */
#include "tui/preview/preview_status.h"

#include "base/clock.h"
#include "tui/keys/guards.h"
#include "tui/library/rejects_run.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { STATE_ROWS = 2, LEAST_PICTURE_ROWS = 16 };

static void draw_progress(Rect *area, const char *what, double fraction)
{
    Rect line = rect_take_top(area, 1);
    draw_span(&line, STYLE_STRONG, "%s ", what);
    if (fraction < 0) {
        /* Its end is unknown, but a turning bar shows that the screen is alive. */
        draw_span(&line, STYLE_STRONG, "%c", "|/-\\"[(long)(clock_now_s(NULL) / SPINNER_S) % 4]);
        return;
    }
    draw_span_right(&line, STYLE_STRONG, " %3.0f%%", floor(100 * fraction));
    draw_bar(line, fraction);
}

static void draw_run(const Snapshot *snapshot, Rect *area)
{
    const WorkView *work = &snapshot->work;
    const char *what = work->dry_run ? "Dry run" : "Running";
    draw_progress(area, snapshot->machine.state == STATION_HELD ? "Held" : what, work->fraction);
    Rect line = rect_take_top(area, 1);
    draw_span(&line, STYLE_STRONG, "%s left", words_duration(work->seconds_left).text);
    if (work->coats > 1)
        draw_span(&line, STYLE_PLAIN, ", coat %d of %d", work->coat, work->coats);
    if (snapshot->machine.feed_percent != 100)
        draw_span(&line, STYLE_WARNING, ", feed %d%%", snapshot->machine.feed_percent);
}

Sentences preview_status_layout(const SearchView *search)
{
    Sentences words;
    if (search->length_mm > 0)
        snprintf(words.text, sizeof words.text, "Parts: all %zu, in %.1f mm (%.1f%% of the sheet).",
                 search->parts, search->length_mm, 100 * search->used_share);
    else
        snprintf(words.text, sizeof words.text, "Parts: %zu, using %.1f%% of the sheet.",
                 search->parts, 100 * search->used_share);
    return words;
}

static void draw_search(const SearchView *search, Rect *area)
{
    Rect line = rect_take_top(area, 1);
    draw_span(&line, STYLE_STRONG, "Nesting ");
    draw_span_right(&line, STYLE_STRONG, " %s left", words_duration(search->seconds_left).text);
    draw_bar(line, search->fraction);
    draw_paragraph(area, STYLE_PLAIN, "%s", preview_status_layout(search).text);
}

static const char WARNING[] = "Warning: ";

static bool warns(const char *line)
{
    return strncmp(line, WARNING, strlen(WARNING)) == 0;
}

static bool is_chief_warning(const Snapshot *snapshot, const char *line)
{
    return warns(line) && strstr(snapshot->work.warning.cause, line + strlen(WARNING));
}

int preview_status_other_warnings(const Snapshot *snapshot)
{
    int count = 0;
    for (size_t i = 0; i < snapshot->scene.summary_count; i++) {
        const char *line = snapshot->scene.summary[i].text;
        count += warns(line) && !is_chief_warning(snapshot, line);
    }
    return count;
}

void preview_status_summary(const Snapshot *snapshot, Text *text)
{
    const Scene *scene = &snapshot->scene;
    if (scene->summary_count == 0)
        text_add(text, snapshot->work.summary);
    for (size_t i = 0; i < scene->summary_count; i++) {
        const char *line = scene->summary[i].text;
        if (!is_chief_warning(snapshot, line))
            text_printf(text, "%s\n", line);
    }
}

/* Line by line if all of it fits, and otherwise as much of its short form as does. */
static void draw_summary(const Snapshot *snapshot, Rect area)
{
    Text whole = {0};
    preview_status_summary(snapshot, &whole);
    bool fits = draw_paragraph_rows(text_string(&whole), area.width) <= area.height;
    draw_paragraph(&area, STYLE_PLAIN, "%s", fits ? text_string(&whole) : snapshot->work.summary);
    text_free(&whole);
}

static Sentences refusal_words(const Snapshot *snapshot)
{
    Sentences words = words_fault(&snapshot->work.refusal);
    Text text = {0};
    if (rejects_stand(snapshot)) {
        rejects_explain(snapshot, &text);
        string_copy(words.text, sizeof words.text, text.data);
    }
    text_free(&text);
    return words;
}

void preview_status_draw(const Snapshot *snapshot, Rect area)
{
    const WorkView *work = &snapshot->work;
    bool moving =
        snapshot->machine.state == STATION_RUNNING || snapshot->machine.state == STATION_HELD;
    if (work->job_id && (work->job_state == JOB_RUNNING || (work->dry_run && moving))) {
        draw_run(snapshot, &area);
    } else if (work->search.running) {
        draw_search(&work->search, &area);
        return;
    } else if (work->activity[0]) {
        draw_progress(&area, work->activity, work->activity_fraction);
        return;
    } else if (work->refusal.cause[0]) {
        draw_paragraph(&area, STYLE_FAULT, "%s", refusal_words(snapshot).text);
        return;
    } else if (work->job_id && work->job_state == JOB_DRYING) {
        draw_row(&area, STYLE_WARNING,
                 work->coats_wait ? "Drying: %s left. Then press s."
                                  : "Drying: next coat starts BY ITSELF in %s",
                 words_duration(work->drying_seconds_left).text);
    } else if (work->job_id && work->job_state == JOB_DONE) {
        draw_row(&area, STYLE_GOOD,
                 work->can_save_rest ? "Done. Press l to save the sheet's rest." : "Done.");
    } else if (work->job_id && work->job_state == JOB_INTERRUPTED && !work->plan_id) {
        draw_paragraph(&area, STYLE_WARNING, "%s",
                       snapshot_job_in_hand(snapshot) && snapshot_job_in_hand(snapshot)->resumes
                           ? "Stopped. Leave the work where it lies, and the job can carry on."
                           : "Stopped. This kind of job can only start again from its beginning.");
    } else if (work->plan_id) {
        draw_row(&area, STYLE_STRONG, "%s about %s.",
                 work->resuming ? "Ready to do the rest, in" : "Ready. It takes",
                 words_duration(work->seconds_left).text);
    } else if (!work->summary[0]) {
        draw_row(&area, STYLE_PLAIN, "Nothing is planned yet.");
    }
    if (work->plan_id)
        draw_paragraph(&area, STYLE_WARNING, "%s", words_fault(&work->warning).text);
    draw_summary(snapshot, area);
}

/* Enough for a refusal to be read whole, and the summary too where the picture can spare it. It
 * does not change while a plan runs, so that the picture keeps still. */
int preview_status_rows(const Snapshot *snapshot, Rect panel)
{
    const WorkView *work = &snapshot->work;
    int least = clamp_int(STATE_ROWS + 1, 0, panel.height / 2);
    if (work->refusal.cause[0])
        return clamp_int(draw_paragraph_rows(refusal_words(snapshot).text, panel.width), least,
                         panel.height / 2);
    Text summary = {0};
    preview_status_summary(snapshot, &summary);
    int rows = STATE_ROWS + draw_paragraph_rows(words_fault(&work->warning).text, panel.width);
    int wanted = rows + draw_paragraph_rows(text_string(&summary), panel.width);
    text_free(&summary);
    return clamp_int(wanted, clamp_int(rows, least, panel.height / 2),
                     panel.height - LEAST_PICTURE_ROWS);
}
