/* panto marks: the program that inks a sheet, and from its photo the correction or a verdict. */
#include <stdio.h>
#include <string.h>

#include "base/file.h"
#include "base/limits.h"
#include "cli/command.h"
#include "job/calibration/calibration_install.h"
#include "job/marks/marks_stage.h"

static bool write_program(const Invocation *call, Error *error)
{
    Text gcode = {0}, summary = {0};
    bool written = marks_program(call->settings, &gcode, &summary, error) &&
                   cli_write_output(call, &gcode, error);
    if (written)
        printf("%sTape tracing paper flat over the table, %g mm above it (marks.height_mm).\n"
               "Run the program, and photograph the sheet without moving it.\n",
               text_string(&summary), call->settings->marks.height_mm);
    text_free(&gcode);
    text_free(&summary);
    return written;
}

static bool measure(const Invocation *call, Survey *survey, Error *error)
{
    const char *path = call->words.items[0];
    Bytes photo = {0};
    if (!file_read(path, LIMIT_PICTURE_BYTES, &photo, error))
        return false;
    bool measured = marks_measure(call->settings, &photo, survey, error);
    text_free(&photo);
    if (!measured) {
        error_prefix(error, "%s", path);
        return false;
    }
    Text report = {0};
    survey_describe(survey, call->settings, &report);
    fputs(text_string(&report), stdout);
    fflush(stdout);
    text_free(&report);
    return true;
}

static bool save(const Invocation *call, const Survey *survey, Error *error)
{
    correction_store(call->settings, &survey->correction);
    if (!correction_save(call->settings, call->output, error))
        return false;
    puts("\nGive this file with -c after the calibration. A second sheet then checks it.");
    return true;
}

static bool check(const Survey *survey, double tolerance_mm, Error *error)
{
    if (!marks_check(survey, tolerance_mm, error))
        return false;
    printf("\nGOOD: within %g mm.\n", tolerance_mm);
    return true;
}

static bool run(const Invocation *call, Error *error)
{
    bool has_photo = call->words.count > 0;
    if (has_photo == (call->output && strcmp(call->format, "nc") == 0))
        return FAIL_USAGE(error,
                          "Use 'marks -o FILE.nc' first, and then 'marks PHOTO -o FILE.ini'.",
                          has_photo ? "a photo gives a correction, not a program"
                                    : "marks needs a program to write, or a photo to measure");
    const char *tolerance = cli_option(call, "--tolerance");
    double tolerance_mm = MARKS_TOLERANCE_MM;
    if (tolerance && call->output)
        return FAIL_USAGE(error, "Leave one of them out.",
                          "--tolerance is for a check, without -o");
    if (tolerance && !(string_to_number(tolerance, &tolerance_mm) && tolerance_mm > 0))
        return FAIL_USAGE(error, "Give millimetres, with a decimal point.",
                          "--tolerance takes a length above 0, not '%s'", tolerance);
    if (!has_photo)
        return write_program(call, error);
    Survey survey;
    return measure(call, &survey, error) &&
           (call->output ? save(call, &survey, error) : check(&survey, tolerance_mm, error));
}

const Command marks_command = {
    .name = "marks",
    .arguments = "-o FILE.nc | PHOTO [-o FILE.ini]",
    .summary = "Let the machine measure itself, with marks that it inks for the camera",
    .details =
        "-o FILE.nc writes the program that inks marks on a sheet of tracing paper.\n"
        "PHOTO -o FILE.ini measures them, and writes the correction between camera and machine.\n"
        "Give that file with -c after the calibration, and every program allows for it.\n"
        "If FILE.ini exists, only its [correction] section is replaced.\n"
        "PHOTO alone checks a second sheet, inked with the correction given, and says how far\n"
        "the tip lands from its place. The exit status is 1 over tolerance.\n",
    .most_words = 1,
    .formats = "nc ini",
    .output_optional = true,
    .options = {{"--tolerance", "MM", "the largest error that passes the check (0.05)"}},
    .run = run,
};
