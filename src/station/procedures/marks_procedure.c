/* Inks a sheet, photographs it and measures it. The first sheet gives the correction, and each
 * later one checks it. Nothing changes until a result is saved. */
#include <string.h>

#include "job/calibration/calibration_install.h"
#include "job/job.h"
#include "job/marks/marks_stage.h"
#include "station/procedures/guide_record.h"
#include "station/procedures/marks_steps.h"
#include "station/procedures/news.h"
#include "station/procedures/procedure.h"
#include "vision/calibration/calibration.h"

typedef struct {
    Station *station;
    MarksStep step;
    Error news;
    Text program, report;
    uint64_t sheets; /* inked so far */
    Survey survey;

    /* While busy, these are the worker's. */
    bool busy;
    Settings settings; /* the station's when the photo was asked for */
    Bytes photo;
    Survey measured;
    Error outcome;
} MarksSession;

static void publish(const MarksSession *session)
{
    Correction correction;
    correction_load(station_settings(session->station), &correction, NULL);
    const Survey *survey = &session->survey;
    station_publish(session->station,
                    json_pack("{si sb so sb ss ss sb sf sb}", "step", (int)session->step, "busy",
                              session->busy, "news", news_json(&session->news), "corrected",
                              correction.given, "program", text_string(&session->program), "report",
                              text_string(&session->report), "judged", survey->judged, "miss_mm",
                              survey->miss_mm, "passed",
                              marks_check(survey, MARKS_TOLERANCE_MM, NULL)));
}

static bool new_sheet(MarksSession *session, Error *error)
{
    (void)error;
    session->step = MARKS_STEP_SHEET;
    session->news = (Error){0};
    Text gcode = {0};
    text_clear(&session->program);
    marks_program(station_settings(session->station), &gcode, &session->program, &session->news);
    text_free(&gcode);
    return true;
}

static void measure(void *context, const Progress *progress)
{
    (void)progress;
    MarksSession *session = context;
    if (marks_measure(&session->settings, &session->photo, &session->measured, &session->outcome))
        session->outcome = (Error){0};
}

static void keep_survey(void *context)
{
    MarksSession *session = context;
    session->busy = false;
    session->news = session->outcome;
    text_free(&session->photo);
    if (session->outcome.blame == BLAME_NONE) {
        session->survey = session->measured;
        session->step = MARKS_STEP_RESULT;
        text_clear(&session->report);
        survey_describe(&session->survey, &session->settings, &session->report);
        if (session->survey.judged)
            station_announce(session->station,
                             "Checked with marks: the tip lands up to %.3f mm off.",
                             session->survey.miss_mm);
        if (session->survey.judged && marks_check(&session->survey, MARKS_TOLERANCE_MM, NULL)) {
            guide_record_done(station_guide(session->station), GUIDE_MARKS, &session->settings);
            guide_record_done(station_guide(session->station), GUIDE_CHECK, &session->settings);
        }
    }
    publish(session);
}

static void on_photo(void *context, Bytes *photo, const Error *error)
{
    MarksSession *session = context;
    if (photo) {
        session->photo = *photo;
        *photo = (Bytes){0};
        Task task = {"Measuring the marks", measure, keep_survey, session};
        if (station_work(session->station, task, &session->outcome))
            return;
    } else {
        session->outcome = *error;
    }
    keep_survey(session);
}

static bool photograph(MarksSession *session, Error *error)
{
    session->settings = *station_settings(session->station);
    session->outcome = (Error){0};
    PhotoOrder order = {.taken = on_photo,
                        .context = session,
                        .simulate_ink = marks_sample,
                        .seed = session->sheets};
    session->busy = station_photograph(session->station, order, error);
    return session->busy;
}

static void on_inked(void *context, const Error *error)
{
    MarksSession *session = context;
    if (error) {
        new_sheet(session, NULL);
        error_set(&session->news, BLAME_INPUT,
                  "Take the tip back to its tank, and begin again with a new sheet.",
                  "the marks were not finished: %s", error->cause);
    } else {
        session->step = MARKS_STEP_PHOTO;
        photograph(session, &session->news);
    }
    publish(session);
}

/* The program is made afresh, since a setting may have changed after it was described. */
static bool ink(MarksSession *session, Error *error)
{
    Text gcode = {0};
    text_clear(&session->program);
    bool started =
        marks_program(station_settings(session->station), &gcode, &session->program, error) &&
        station_run_program(session->station, job_kind_find("marks"), &gcode, on_inked, session,
                            error);
    text_free(&gcode);
    if (started) {
        session->sheets++;
        session->step = MARKS_STEP_INKING;
        session->news = (Error){0};
    }
    return started;
}

/* It is stored as belonging to the calibration that measured it, even if that has since changed. */
static bool save(MarksSession *session, Error *error)
{
    Station *station = session->station;
    if (!correction_install(&session->settings, &session->survey.correction,
                            station_settings_file(station), error) ||
        !station_reload(station, error))
        return false;
    station_announce(station, "The correction between camera and machine has changed.");
    guide_record_done(station_guide(station), GUIDE_MARKS, &session->settings);
    new_sheet(session, NULL);
    error_set(&session->news, BLAME_NONE, "", "the new correction is in use, and saved in %s",
              station_settings_file(station));
    return true;
}

#define AT(step) (1U << MARKS_STEP_##step)
static const struct {
    const char *name;
    bool (*run)(MarksSession *session, Error *error);
    unsigned steps;
} ACTIONS[] = {
    {MARKS_INK, ink, AT(SHEET)},
    {MARKS_PHOTO, photograph, AT(PHOTO) | AT(RESULT)},
    {MARKS_SAVE, save, AT(RESULT)},
    {MARKS_AGAIN, new_sheet, AT(PHOTO) | AT(RESULT)},
};

static bool obey(void *self, const StationCommand *command, Error *error)
{
    MarksSession *session = self;
    if (session->busy)
        return FAIL(error, "Wait a moment.", "the last action has not finished");
    for (size_t i = 0; i < COUNT_OF(ACTIONS); i++) {
        if (strcmp(command->name, ACTIONS[i].name) != 0 ||
            !(ACTIONS[i].steps & 1U << session->step))
            continue;
        bool done = ACTIONS[i].run(session, error);
        publish(session);
        return done;
    }
    return FAIL(error, "Follow the steps shown.", "'%s' is not part of this step", command->name);
}

static void *open_session(Station *station, const StationCommand *command, Error *error)
{
    (void)command;
    CalibrationSource source = calibration_source(station_settings(station));
    if (source == CALIBRATION_NONE || source == CALIBRATION_SCALE) {
        error_set(error, BLAME_USAGE, "Calibrate it with the board first.",
                  "marks need a calibrated camera");
        return NULL;
    }
    MarksSession *session = NEW(MarksSession, 1);
    session->station = station;
    new_sheet(session, NULL);
    publish(session);
    return session;
}

static void close_session(void *self)
{
    MarksSession *session = self;
    text_free(&session->program);
    text_free(&session->report);
    text_free(&session->photo);
    free(session);
}

const Procedure marks_procedure = {
    .name = MARKS_PROCEDURE, .open = open_session, .command = obey, .close = close_session};
