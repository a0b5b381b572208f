/* panto calibrate: photos of the checkerboard to a settings file. */
#include <stdio.h>

#include "base/malloc_tuning.h"
#include "cli/command.h"
#include "job/calibration/board_stage.h"
#include "job/calibration/calibration_install.h"
#include "vision/calibration/calibrate.h"

static BoardPhotos read_photos(const Invocation *call, const char *table)
{
    ARRAY(const char *) paths = {0};
    ARRAY_PUSH(&paths, table);
    for (size_t i = 0; i < call->words.count; i++)
        ARRAY_PUSH(&paths, call->words.items[i]);
    BoardPhotos photos = board_stage_read(paths.items, paths.count, 1, call->settings);
    ARRAY_FREE(&paths);
    return photos;
}

static void report(const Calibration *calibration, const BoardPhotos *photos)
{
    Text text = {0};
    calibration_describe_photos(photos, &text);
    text_add_char(&text, '\n');
    calibration_describe(calibration, &text);
    fputs(text_string(&text), stdout);
    fflush(stdout);
    text_free(&text);
    for (size_t i = 0; i < photos->count; i++) {
        const BoardPhoto *photo = &photos->items[i];
        if (!board_photo_usable(photo))
            cli_warn("skipped %s: %s. %s", photo->name, photo->problem.cause,
                     photo->problem.remedy);
    }
    for (size_t i = 0; i < calibration->warnings.count; i++)
        cli_warn("%s. %s", calibration->warnings.items[i].cause,
                 calibration->warnings.items[i].remedy);
}

static bool run(const Invocation *call, Error *error)
{
    const char *table = cli_option(call, "--table");
    if (!table)
        return FAIL_USAGE(error, "Name the photo of the board lying on the table: --table PHOTO.",
                          "calibrate needs --table");
    malloc_tune_for_one_job();
    BoardPhotos photos = read_photos(call, table);
    Calibration calibration = {0};
    bool done = (cli_option(call, "--anywhere") ? calibrate_anywhere : calibrate)(
        call->settings, &photos, &calibration, error);
    if (done) {
        calibration_apply(&calibration, call->settings);
        done = calibration_save(call->settings, call->output, error);
    }
    if (done)
        report(&calibration, &photos);
    calibration_free(&calibration);
    board_photos_free(&photos);
    return done;
}

const Command calibrate_command = {
    .name = "calibrate",
    .arguments = "--table PHOTO [VIEW...] -o FILE.ini",
    .summary = "Calibrate the camera from photos of the checkerboard",
    .details = "The lens comes from all the photos: take 10 to 25 views, tilted 20 to 30 degrees\n"
               "each way and reaching every part of the picture. The table's place comes from the\n"
               "--table photo, in which the board lies where the [board] settings say.\n"
               "With that photo alone the result is a homography and radial distortion, with no\n"
               "height correction unless camera.height_mm is set.\n"
               "If FILE.ini exists, only its [calibration] section is replaced.\n",
    .most_words = MOST_CALIBRATION_PHOTOS - 1,
    .formats = "ini",
    .options = {{"--table", "PHOTO", "the board lying on the table"},
                {"--anywhere", NULL,
                 "the board's place is not known; 'panto marks' will measure it"}},
    .run = run,
};
