/* The slow parts of the guided calibration: taking a photo, measuring it, and the fit. Each pair of
 * functions is the worker thread's half and then the station thread's. */
#include <stdio.h>

#include "format/picture/picture.h"
#include "job/calibration/board_stage.h"
#include "job/calibration/calibration_install.h"
#include "sim/table.h"
#include "station/procedures/calibration_guide.h"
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

static void finish(Guide *guide)
{
    if (guide->outcome.blame != BLAME_NONE)
        guide->news = guide->outcome;
    text_free(&guide->photo);
    ARRAY_FREE(&guide->measured.corners);
    guide->busy = false;
    guide_publish(guide);
}

static void measure_board(void *context, const Progress *progress)
{
    (void)progress;
    Guide *guide = context;
    board_stage_measure(&guide->measured, &guide->photo, &guide->settings,
                        guide->step != CALIBRATION_STEP_VIEWS);
    guide->outcome = guide->measured.problem;
}

static bool check_view_is_new(const Guide *guide, Error *error)
{
    const BoardPhoto *view = &guide->measured;
    for (size_t i = 1; i < guide->photos.count; i++) {
        const BoardPhoto *earlier = &guide->photos.items[i];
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
    Guide *guide = context;
    Board board = board_from_settings(&guide->settings);
    bool found = board_photo_usable(&guide->measured);
    if (found && guide->step == CALIBRATION_STEP_TABLE) {
        ARRAY_FREE(&guide->photos.items[0].corners);
        guide->photos.items[0] = guide->measured;
        guide->measured.corners = (Points){0};
        guide->settings.tie_count = 0; /* They were of the board as it lay before. */
        guide->step = CALIBRATION_STEP_TIES;
        GUIDE_SAY(guide, "the board was found on the table; do not move it");
    } else if (found && check_view_is_new(guide, &guide->outcome)) {
        GUIDE_SAY(guide, "kept %s, tilted about %.0f degrees", guide->measured.name,
                  board_tilt_deg(&board, &guide->measured.corners));
        ARRAY_PUSH(&guide->photos, guide->measured);
        guide->measured.corners = (Points){0};
    }
    finish(guide);
}

static void keep_check(void *context)
{
    Guide *guide = context;
    BoardPhoto *photo = &guide->measured;
    CameraModel model;
    if (board_photo_usable(photo) && calibration_model(&guide->settings, photo->width_px,
                                                       photo->height_px, &model, &guide->outcome)) {
        text_clear(&guide->verdict);
        guide->news = (Error){0};
        if (accuracy_add_board(&guide->accuracy, &guide->settings, &model, photo, false,
                               &guide->verdict, &guide->outcome))
            accuracy_conclude(&guide->accuracy, &guide->settings, &model, ACCURACY_TOLERANCE_MM,
                              &guide->verdict, &guide->outcome);
    }
    finish(guide);
}

static void examine_empty_table(void *context, const Progress *progress)
{
    (void)progress;
    Guide *guide = context;
    Image image = {0};
    CameraModel model = guide->calibration.model;
    if (picture_decode(&guide->photo, &image, &guide->outcome) &&
        (guide->step != CALIBRATION_STEP_RETAKE ||
         calibration_model(&guide->settings, image.width, image.height, &model, &guide->outcome)))
        calibration_check_empty_table(&guide->settings, &model, &image, &guide->outcome);
    image_free(&image);
}

static void install_empty_table(void *context)
{
    Guide *guide = context;
    Station *station = guide->station;
    if (guide->outcome.blame == BLAME_NONE &&
        empty_table_install(station_settings(station), &guide->photo,
                            station_settings_file(station), &guide->outcome) &&
        station_reload(station, &guide->outcome)) {
        GUIDE_SAY(guide, "the new photo of the empty table is in use");
        station_announce(station, "The empty table has been photographed again.");
    }
    finish(guide);
}

static void keep_empty_table(void *context)
{
    Guide *guide = context;
    if (guide->outcome.blame == BLAME_NONE) {
        text_free(&guide->empty_table);
        guide->empty_table = guide->photo;
        guide->photo = (Bytes){0};
        guide->step = CALIBRATION_STEP_VERDICT;
        guide->news = (Error){0};
    }
    finish(guide);
}

static void on_photo(void *context, Bytes *photo, const Error *error)
{
    Guide *guide = context;
    Task task = {"Finding the board", measure_board, keep_board, guide};
    if (guide->step == CALIBRATION_STEP_EMPTY)
        task = (Task){"Checking the table", examine_empty_table, keep_empty_table, guide};
    if (guide->step == CALIBRATION_STEP_RETAKE)
        task = (Task){"Checking the table", examine_empty_table, install_empty_table, guide};
    if (guide->step == CALIBRATION_STEP_CHECK)
        task.done = keep_check;
    if (photo) {
        guide->photo = *photo;
        *photo = (Bytes){0};
        if (station_work(guide->station, task, &guide->outcome))
            return;
    } else {
        guide->outcome = *error;
    }
    guide->repeat_at_s = 0;
    finish(guide);
}

bool guide_photograph(Guide *guide, Error *error)
{
    PhotoOrder order = {.taken = on_photo, .context = guide, .simulate = simulate};
    guide->measured = board_photo_named(guide->step == CALIBRATION_STEP_CHECK ? "The last photo"
                                                                              : "on the table");
    if (guide->step == CALIBRATION_STEP_VIEWS) {
        order.seed = (uint64_t)++guide->photos_ordered;
        snprintf(guide->measured.name, sizeof guide->measured.name, "view %zu",
                 guide->photos.count);
    } else if (guide->step == CALIBRATION_STEP_EMPTY || guide->step == CALIBRATION_STEP_RETAKE) {
        order.seed = EMPTY_TABLE_SEED;
    }
    guide->outcome = (Error){0};
    guide->busy = station_photograph(guide->station, order, error);
    return guide->busy;
}

/* On copies, since a fit renumbers corners and marks views, and the person may go back and add
 * more. */
static void fit(void *context, const Progress *progress)
{
    (void)progress;
    Guide *guide = context;
    for (size_t i = 0; i < guide->photos.count; i++) {
        ARRAY_PUSH(&guide->fitted_photos, guide->photos.items[i]);
        ARRAY_LAST(&guide->fitted_photos).corners = points_copy(&guide->photos.items[i].corners);
    }
    (guide->anywhere ? calibrate_anywhere : calibrate)(&guide->settings, &guide->fitted_photos,
                                                       &guide->fitted, &guide->outcome);
}

static void write_verdict(Guide *guide)
{
    const Settings *settings = &guide->settings;
    Calibration *calibration = &guide->calibration;
    const CameraModel *model = &calibration->model;
    text_clear(&guide->verdict);
    calibration_describe(calibration, &guide->verdict);
    CameraModel present;
    if (!calibration->needs_marks &&
        calibration_model(settings, model->width_px, model->height_px, &present, NULL))
        text_printf(&guide->verdict, "Change      up to %.3f mm from the calibration in use\n",
                    calibration_difference_mm(settings, model, &present));
    for (size_t i = 0; i < guide->fitted_photos.count; i++) {
        const BoardPhoto *photo = &guide->fitted_photos.items[i];
        if (!board_photo_usable(photo))
            text_printf(&guide->verdict, "Skipped     %s: %s\n", photo->name, photo->problem.cause);
    }
    if (calibration_source(settings) > CALIBRATION_BOARD)
        CALIBRATION_WARN(calibration, "Remove them from the settings.",
                         "camera.mm_per_pixel or [reference] points override any calibration");
}

static void keep_fit(void *context)
{
    Guide *guide = context;
    calibration_free(&guide->calibration);
    guide->calibration = guide->fitted;
    guide->fitted = (Calibration){0};
    if (guide->outcome.blame == BLAME_NONE) {
        write_verdict(guide);
        text_free(&guide->empty_table); /* It was checked against an earlier fit. */
        /* The photo is checked against the table's place, so without one it waits for the marks. */
        guide->step =
            guide->calibration.needs_marks ? CALIBRATION_STEP_VERDICT : CALIBRATION_STEP_EMPTY;
        GUIDE_SAY(guide, "the photos fit to %.3f px", guide->calibration.rms_px);
    }
    board_photos_free(&guide->fitted_photos);
    finish(guide);
}

bool guide_fit(Guide *guide, Error *error)
{
    guide->outcome = (Error){0};
    guide->busy = station_work(guide->station, (Task){"Calibrating", fit, keep_fit, guide}, error);
    return guide->busy;
}
