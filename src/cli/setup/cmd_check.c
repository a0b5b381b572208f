/* panto check: measures the board or a gauge on the real table, and shows the error in mm. */
#include <stdio.h>

#include "base/limits.h"
#include "cli/command.h"
#include "job/calibration/board_stage.h"
#include "job/outline_stage.h"
#include "settings/edit.h"
#include "vision/calibration/accuracy.h"
#include "vision/calibration/calibration.h"

enum { MOST_PHOTOS = 100 };

typedef struct {
    const Invocation *call;
    double gauge_mm; /* NAN for the board */
    double tolerance_mm;
    CameraModel model;
    Accuracy accuracy;
    Text report;
} Check;

static bool read_length(const Invocation *call, const char *option, double *value_mm, Error *error)
{
    const char *text = cli_option(call, option);
    return !text || (string_to_number(text, value_mm) && *value_mm > 0) ||
           FAIL_USAGE(error, "Give millimetres, with a decimal point.",
                      "%s takes a length above 0, not '%s'", option, text);
}

static bool measure_board(Check *check, const Bytes *file, const char *name, Error *error)
{
    const Settings *settings = check->call->settings;
    BoardPhoto photo = board_photo_named(name);
    if (!board_stage_measure(&photo, file, settings, true)) {
        *error = photo.problem;
        return false;
    }
    bool measured =
        calibration_model(settings, photo.width_px, photo.height_px, &check->model, error) &&
        accuracy_add_board(&check->accuracy, settings, &check->model, &photo,
                           cli_option(check->call, "--placed"), &check->report, error);
    ARRAY_FREE(&photo.corners);
    return measured;
}

static bool measure_gauges(Check *check, const Bytes *file, Error *error)
{
    Outlines outlines = {0};
    bool measured =
        outline_stage(check->call->settings, file->data, file->size, NULL, &outlines, error) &&
        accuracy_add_gauges(&check->accuracy, &outlines.model, &outlines.table.work,
                            check->gauge_mm, &check->report, error);
    check->model = outlines.model;
    outlines_free(&outlines);
    return measured;
}

static bool measure(Check *check, const char *path, Error *error)
{
    Bytes file = {0};
    if (!file_read(path, LIMIT_PICTURE_BYTES, &file, error))
        return false;
    bool measured = isnan(check->gauge_mm) ? measure_board(check, &file, path_name(path), error)
                                           : measure_gauges(check, &file, error);
    text_free(&file);
    if (!measured)
        error_prefix(error, "%s", path);
    return measured;
}

static bool save_edge_shift(const Check *check, const char *path, Error *error)
{
    double shift_px = check->model.edge_shift_px + accuracy_edge_error_px(&check->accuracy);
    Text value = {0};
    text_add_number(&value, shift_px, 4);
    bool saved = settings_edit_file(path, "calibration.edge_shift_px", value.data, error);
    if (saved)
        printf("Saved calibration.edge_shift_px = %s. Check again with a new photo.\n", value.data);
    text_free(&value);
    return saved;
}

static bool conclude(Check *check, Error *error)
{
    text_add_char(&check->report, '\n');
    const char *save = cli_option(check->call, "--save");
    bool passed = accuracy_conclude(&check->accuracy, check->call->settings, &check->model,
                                    check->tolerance_mm, &check->report, error);
    fputs(text_string(&check->report), stdout);
    fflush(stdout);
    return save ? save_edge_shift(check, save, error) : passed;
}

static bool check_options(Check *check, Error *error)
{
    const Invocation *call = check->call;
    if (!read_length(call, "--gauge", &check->gauge_mm, error) ||
        !read_length(call, "--tolerance", &check->tolerance_mm, error))
        return false;
    if (cli_option(call, "--save") && isnan(check->gauge_mm))
        return FAIL_USAGE(error, "Photograph a disc, and give its diameter with --gauge.",
                          "--save needs a gauge");
    if (cli_option(call, "--placed") && !isnan(check->gauge_mm))
        return FAIL_USAGE(error, "Leave one of them out.",
                          "--placed is for the board, not --gauge");
    return true;
}

static bool run(const Invocation *call, Error *error)
{
    Check check = {.call = call, .gauge_mm = NAN, .tolerance_mm = ACCURACY_TOLERANCE_MM};
    bool passed = check_options(&check, error);
    for (size_t i = 0; passed && i < call->words.count; i++)
        passed = measure(&check, call->words.items[i], error);
    passed = passed && conclude(&check, error);
    accuracy_free(&check.accuracy);
    text_free(&check.report);
    return passed;
}

const Command check_command = {
    .name = "check",
    .arguments = "PHOTO...",
    .summary = "Measure the board or a gauge, and show the error across the table",
    .details = "Lay the board flat anywhere on the table; several photos cover more of it. That\n"
               "checks size and shape. With --placed it also checks position, which shows a moved\n"
               "camera. A gauge is a disc or a hole of known diameter, lying where leather would;\n"
               "set material.thickness_mm to its thickness. The exit status is 1 over tolerance.\n",
    .least_words = 1,
    .most_words = MOST_PHOTOS,
    .options = {{"--placed", NULL, "the board lies where the settings say"},
                {"--gauge", "MM", "measure discs and holes of this diameter instead"},
                {"--save", "FILE.ini", "put the edge shift that the gauge shows into this file"},
                {"--tolerance", "MM", "the largest error that passes (0.05)"}},
    .run = run,
};
