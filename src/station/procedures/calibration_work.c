/* The slow parts of the guided calibration: taking a photo, measuring it, and the fit. Each pair of
 * functions is the worker thread's half and then the station thread's. */
#include <stdio.h>

#include "format/picture/picture.h"
#include "job/calibration/board_stage.h"
#include "job/calibration/calibration_install.h"
#include "sim/table.h"
#include "station/procedures/calibration_session.h"
#include "station/procedures/guide_record.h"
#include "vision/board/board_coverage.h"
#include "vision/calibration/calibration.h"

enum { SIMULATED_QUALITY = 92 };
static const uint64_t EMPTY_TABLE_SEED = UINT64_MAX;
static const double SAME_VIEW_SHARE = 0.01; /* of the picture's width */

static bool simulate(const Settings *settings, uint64_t seed, Bytes *photo, Error *error)
{
    SimTable table = sim_table_from_settings(settings);
    Image image = seed == EMPTY_TABLE_SEED ? sim_table_photo(&table, NULL)
                                           : sim_table_board_photo(&table, (int)seed);
    bool encoded = picture_encode_jpeg(&image, SIMULATED_QUALITY, photo, error);
    image_free(&image);
    return encoded;
}

static void finish(CalibrationSession *session)
{
    if (session->outcome.blame != BLAME_NONE)
        session->news = session->outcome;
    text_free(&session->photo);
    ARRAY_FREE(&session->measured.corners);
    session->busy = false;
    calibration_session_publish(session);
}

static void measure_board(void *context, const Progress *progress)
{
    (void)progress;
    CalibrationSession *session = context;
    board_stage_measure(&session->measured, &session->photo, &session->settings,
                        session->step != CALIBRATION_STEP_VIEWS);
    session->outcome = session->measured.problem;
}

static bool check_view_is_new(const CalibrationSession *session, Error *error)
{
    const BoardPhoto *view = &session->measured;
    for (size_t i = 1; i < session->photos.count; i++) {
        const BoardPhoto *earlier = &session->photos.items[i];
        double moved_px = 0;
        for (size_t k = 0; k < view->corners.count; k++)
            moved_px =
                fmax(moved_px, vec2_distance(view->corners.items[k], earlier->corners.items[k]));
        if (moved_px < SAME_VIEW_SHARE * view->width_px)
            return FAIL(error, "Move it, and tilt it another way.",
                        "the board is where it was in %s", earlier->name);
    }
    return true;
}

static void keep_board(void *context)
{
    CalibrationSession *session = context;
    Board board = board_from_settings(&session->settings);
    bool found = board_photo_usable(&session->measured);
    if (found && session->step == CALIBRATION_STEP_TABLE) {
        ARRAY_FREE(&session->photos.items[0].corners);
        session->photos.items[0] = session->measured;
        session->measured.corners = (Points){0};
        session->settings.tie_count = 0; /* They were of the board as it lay before. */
        session->step = CALIBRATION_STEP_TIES;
        SESSION_SAY(session, "the board was found on the table; do not move it");
    } else if (found && check_view_is_new(session, &session->outcome)) {
        SESSION_SAY(session, "kept %s, tilted about %.0f degrees", session->measured.name,
                    board_tilt_deg(&board, &session->measured.corners));
        ARRAY_PUSH(&session->photos, session->measured);
        session->measured.corners = (Points){0};
    }
    finish(session);
}

static void keep_check(void *context)
{
    CalibrationSession *session = context;
    BoardPhoto *photo = &session->measured;
    CameraModel model;
    if (board_photo_usable(photo) &&
        calibration_model(&session->settings, photo->width_px, photo->height_px, &model,
                          &session->outcome)) {
        text_clear(&session->verdict);
        session->news = (Error){0};
        if (accuracy_add_board(&session->accuracy, &session->settings, &model, photo, false,
                               &session->verdict, &session->outcome))
            accuracy_conclude(&session->accuracy, &session->settings, &model, ACCURACY_TOLERANCE_MM,
                              &session->verdict, &session->outcome);
    }
    finish(session);
}

static void examine_empty_table(void *context, const Progress *progress)
{
    (void)progress;
    CalibrationSession *session = context;
    Image image = {0};
    CameraModel model = session->calibration.model;
    if (picture_decode(&session->photo, &image, &session->outcome) &&
        (session->step != CALIBRATION_STEP_RETAKE ||
         calibration_model(&session->settings, image.width, image.height, &model,
                           &session->outcome)))
        calibration_check_empty_table(&session->settings, &model, &image, &session->outcome);
    image_free(&image);
}

static void install_empty_table(void *context)
{
    CalibrationSession *session = context;
    Station *station = session->station;
    if (session->outcome.blame == BLAME_NONE &&
        empty_table_install(station_settings(station), &session->photo,
                            station_settings_file(station), &session->outcome) &&
        station_reload(station, &session->outcome)) {
        SESSION_SAY(session, "the new photo of the empty table is in use");
        station_announce(station, "The empty table has been photographed again.");
        text_free(&session->empty_table);
        session->empty_table = session->photo;
        session->photo = (Bytes){0};
        guide_record_done(station_guide(station), GUIDE_EMPTY_TABLE, &session->settings);
    }
    finish(session);
}

static void keep_empty_table(void *context)
{
    CalibrationSession *session = context;
    if (session->outcome.blame == BLAME_NONE) {
        text_free(&session->empty_table);
        session->empty_table = session->photo;
        session->photo = (Bytes){0};
        session->step = CALIBRATION_STEP_VERDICT;
        session->news = (Error){0};
    }
    finish(session);
}

static void on_photo(void *context, Bytes *photo, const Error *error)
{
    CalibrationSession *session = context;
    Task task = {"Finding the board", measure_board, keep_board, session};
    if (session->step == CALIBRATION_STEP_EMPTY)
        task = (Task){"Checking the table", examine_empty_table, keep_empty_table, session};
    if (session->step == CALIBRATION_STEP_RETAKE)
        task = (Task){"Checking the table", examine_empty_table, install_empty_table, session};
    if (session->step == CALIBRATION_STEP_CHECK)
        task.done = keep_check;
    if (photo) {
        session->photo = *photo;
        *photo = (Bytes){0};
        if (station_work(session->station, task, &session->outcome))
            return;
    } else {
        session->outcome = *error;
    }
    session->repeat_at_s = 0;
    finish(session);
}

bool calibration_session_photograph(CalibrationSession *session, Error *error)
{
    PhotoOrder order = {.taken = on_photo, .context = session, .simulate = simulate};
    session->measured = board_photo_named(session->step == CALIBRATION_STEP_CHECK ? "The last photo"
                                                                                  : "on the table");
    if (session->step == CALIBRATION_STEP_VIEWS) {
        order.seed = (uint64_t)++session->photos_ordered;
        snprintf(session->measured.name, sizeof session->measured.name, "view %zu",
                 session->photos.count);
    } else if (session->step == CALIBRATION_STEP_EMPTY ||
               session->step == CALIBRATION_STEP_RETAKE) {
        order.seed = EMPTY_TABLE_SEED;
    }
    session->outcome = (Error){0};
    session->busy = station_photograph(session->station, order, error);
    return session->busy;
}

/* On copies, since a fit renumbers corners and marks views, and the person may go back and add
 * more. */
static void fit(void *context, const Progress *progress)
{
    (void)progress;
    CalibrationSession *session = context;
    for (size_t i = 0; i < session->photos.count; i++) {
        ARRAY_PUSH(&session->fitted_photos, session->photos.items[i]);
        ARRAY_LAST(&session->fitted_photos).corners =
            points_copy(&session->photos.items[i].corners);
    }
    (session->anywhere ? calibrate_anywhere : calibrate)(
        &session->settings, &session->fitted_photos, &session->fitted, &session->outcome);
}

static void write_verdict(CalibrationSession *session)
{
    const Settings *settings = &session->settings;
    Calibration *calibration = &session->calibration;
    const CameraModel *model = &calibration->model;
    text_clear(&session->verdict);
    calibration_describe(calibration, &session->verdict);
    CameraModel present;
    if (!calibration->needs_marks &&
        calibration_model(settings, model->width_px, model->height_px, &present, NULL))
        text_printf(&session->verdict, "Change      up to %.3f mm from the calibration in use\n",
                    calibration_difference_mm(settings, model, &present));
    for (size_t i = 0; i < session->fitted_photos.count; i++) {
        const BoardPhoto *photo = &session->fitted_photos.items[i];
        if (!board_photo_usable(photo))
            text_printf(&session->verdict, "Skipped     %s: %s\n", photo->name,
                        photo->problem.cause);
    }
    if (calibration_source(settings) > CALIBRATION_BOARD)
        CALIBRATION_WARN(calibration, "Remove them from the settings.",
                         "camera.mm_per_pixel or [reference] points override any calibration");
}

static void keep_fit(void *context)
{
    CalibrationSession *session = context;
    calibration_free(&session->calibration);
    session->calibration = session->fitted;
    session->fitted = (Calibration){0};
    if (session->outcome.blame == BLAME_NONE) {
        write_verdict(session);
        text_free(&session->empty_table); /* It was checked against an earlier fit. */
        /* The photo is checked against the table's place, so without one it waits for the marks. */
        session->step =
            session->calibration.needs_marks ? CALIBRATION_STEP_VERDICT : CALIBRATION_STEP_EMPTY;
        SESSION_SAY(session, "the photos fit to %.3f px", session->calibration.rms_px);
    }
    board_photos_free(&session->fitted_photos);
    finish(session);
}

bool calibration_session_fit(CalibrationSession *session, Error *error)
{
    session->outcome = (Error){0};
    session->busy =
        station_work(session->station, (Task){"Calibrating", fit, keep_fit, session}, error);
    return session->busy;
}
