#include "station/procedures/guide_record.h"

#include <jansson.h>
#include <string.h>

#include "base/clock.h"
#include "base/file.h"
#include "base/log.h"
#include "vision/calibration/calibration.h"

enum { FORMAT_VERSION = 1, MOST_BYTES = 4096 };

static void recall(GuideRecord *record)
{
    Text text = {0};
    json_t *stored = file_read_text(record->path, MOST_BYTES, &text, NULL)
                         ? json_loads(text_string(&text), 0, NULL)
                         : NULL;
    json_int_t version = json_integer_value(json_object_get(stored, "version"));
    const char *step = json_string_value(json_object_get(stored, "step"));
    record->stored = version == FORMAT_VERSION && step;
    if (record->stored) {
        record->step = guide_step_named(step);
        record->reached_at = json_integer_value(json_object_get(stored, "reached_at"));
        record->tank_unknown = json_is_true(json_object_get(stored, "tank_unknown"));
        record->origin_moved = json_is_true(json_object_get(stored, "origin_moved"));
    } else if (version > FORMAT_VERSION) {
        error_set(&record->unusable, BLAME_INPUT, "Use that panto, or remove the file.",
                  "%s was written by a newer panto", record->path);
        log_error(&record->unusable);
    } else {
        log_line(LOG_LEVEL_WARNING, "%s is damaged, so the guide has lost its place", record->path);
    }
    json_decref(stored);
    text_free(&text);
}

static bool station_is_new(const Settings *settings, const Snapshot *view)
{
    return !settings->machine.port[0] && !settings->digitize.port[0] && !settings->rml.port[0] &&
           calibration_source(settings) == CALIBRATION_NONE && view->jobs.count == 0 &&
           view->history.count == 0;
}

void guide_record_follow(GuideRecord *record, const Settings *settings, Snapshot *view)
{
    if (!record->path[0] && path_join(record->path, settings->station.state_dir, "guide.json") &&
        file_exists(record->path))
        recall(record);
    if (!record->stored) {
        record->tank_unknown = station_is_new(settings, view) && !record->unusable.blame;
        record->step = record->tank_unknown ? GUIDE_PROFILE : GUIDE_ENDED;
    }
    const RunView *run = view->history.count ? view->history.items : NULL;
    if (run && run->outcome == JOB_DONE && run->started_at >= record->reached_at)
        guide_record_done(record, GUIDE_DRY_RUN, settings);
    /* Having no port is no fault until the guide has asked for one. */
    if (record->step <= GUIDE_PORT && !settings->machine.port[0])
        view->machine.fault = (FaultText){0};
}

bool guide_dyes(const Settings *settings)
{
    return !settings->machine.laser && settings->machine.tip_dry_s > 0;
}

GuideStep guide_step_beside(GuideStep step, int way, const Settings *settings)
{
    /* Without marks the calibration is made at the board's corners, and takes the empty table. */
    static const unsigned FOR_DYEING = 1U << GUIDE_TIP | 1U << GUIDE_MARKS | 1U << GUIDE_CHECK |
                                       1U << GUIDE_EMPTY_TABLE | 1U << GUIDE_DRY_RUN;
    int beside = (int)step + way;
    while (beside > 0 && FOR_DYEING & 1U << beside && !guide_dyes(settings))
        beside += way;
    return beside < 0 || beside > GUIDE_ENDED ? step : (GuideStep)beside;
}

bool guide_record_move(GuideRecord *record, GuideStep step, Error *error)
{
    int64_t now = (int64_t)clock_calendar_s();
    bool tank_unknown = record->tank_unknown && step <= GUIDE_TANK;
    json_t *stored = json_pack("{si ss sI sb sb}", "version", FORMAT_VERSION, "step",
                               guide_step_name(step), "reached_at", (json_int_t)now, "tank_unknown",
                               tank_unknown, "origin_moved", record->origin_moved);
    char *text = json_dumps(stored, 0);
    bool written = file_write(record->path, text, strlen(text), error);
    free(text);
    json_decref(stored);
    if (written) {
        record->stored = true;
        record->step = step;
        record->tank_unknown = tank_unknown;
        record->reached_at = now;
    }
    return written;
}

void guide_record_done(GuideRecord *record, GuideStep step, const Settings *settings)
{
    if (record->step != step)
        return;
    GuideStep next = guide_step_beside(step, 1, settings);
    record->origin_moved &= step != GUIDE_MARKS && next != GUIDE_ENDED;
    Error error;
    if (!guide_record_move(record, next, &error)) {
        log_error(&error);
        record->step = next; /* the work is done all the same */
    }
}
