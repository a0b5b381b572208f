#include "job/marks/marks_stage.h"

#include "format/picture/picture.h"
#include "job/job.h"
#include "job/marks/correct.h"
#include "vision/calibration/calibration.h"
#include "vision/marks/blots.h"

/* Without the lens's height, a sheet this far from the leather's height puts the table's corners
 * about 0.02 mm out. */
static const double SAME_HEIGHT_MM = 0.1;
/* With fewer blots than this share of the marks, the photo is not of a marked sheet at all. */
static const double SOME_BLOTS_SHARE = 0.5;

bool marks_program(const Settings *settings, Text *gcode, Text *summary, Error *error)
{
    Settings *own = memory_copy(settings, 1, sizeof *settings);
    Correction correction;
    if (!correction_load(own, &correction, NULL))
        correction_clear(own);
    const JobKind *kind = job_kind_find("marks");
    JobRequest request = {.settings = own, .name = "marks"};
    JobPlan plan = {0};
    bool written = job_plan(kind, &request, &plan, error) &&
                   job_write(kind, &request, &plan, "nc", gcode, error);
    if (written)
        text_add(summary, text_string(&plan.summary));
    job_plan_free(&plan);
    free(own);
    return written;
}

bool marks_pattern_with(const Settings *settings, const Correction *correction,
                        MarkPattern *pattern, Error *error)
{
    Settings *on_table = memory_copy(settings, 1, sizeof *settings);
    correct_settings(correction, on_table);
    bool laid_out = mark_pattern(on_table, correction_checksum(correction), pattern, error);
    free(on_table);
    return laid_out;
}

static bool find_blots(const Settings *settings, const Bytes *file, Points *blots, Error *error)
{
    int width, height;
    CameraModel model;
    if (calibration_source(settings) == CALIBRATION_SCALE)
        return FAIL_USAGE(error, "Calibrate the camera, and leave camera.mm_per_pixel empty.",
                          "marks cannot be measured with a plain scale");
    if (!picture_size(file, &width, &height, error) ||
        !calibration_model_as_stored(settings, width, height, &model, error))
        return false;
    double height_mm = settings->marks.height_mm;
    if (!model.knows_height && fabs(height_mm - settings->table.support_height_mm) > SAME_HEIGHT_MM)
        return FAIL_USAGE(error, "Set camera.height_mm, or calibrate with tilted views.",
                          "the sheet and the leather lie at different heights, and the height of "
                          "the camera is not known");
    Image photo = {0};
    Tone tone = tone_from_gamma(settings->camera.gamma);
    BlotSearch search = {&photo, &tone, &model, height_mm, settings->dye.tip_diameter_mm};
    bool found = picture_decode(file, &photo, error) && blots_find(&search, blots, error);
    image_free(&photo);
    return found;
}

static bool is_mirrored(const MarkPattern *pattern, const Points *blots)
{
    Points mirrored = points_copy(blots);
    for (size_t i = 0; i < mirrored.count; i++)
        mirrored.items[i].x *= -1;
    MarkSightings sightings = marks_match(pattern, &mirrored);
    bool matches = sightings.count > 0;
    ARRAY_FREE(&sightings);
    ARRAY_FREE(&mirrored);
    return matches;
}

/* Sets `known` when the blots are the pattern of this correction, whether or not they are of use.
 */
static bool survey_as(const Settings *settings, const Points *blots, const Correction *inked_with,
                      bool *known, Survey *survey, Error *error)
{
    MarkPattern pattern;
    *known = true;
    if (!marks_pattern_with(settings, inked_with, &pattern, error))
        return false;
    MarkSightings sightings = marks_match(&pattern, blots);
    bool measured = false;
    if (sightings.count > 0) {
        measured = survey_fit(settings, &pattern, &sightings, inked_with, survey, error);
    } else if ((double)blots->count < SOME_BLOTS_SHARE * (double)pattern.marks.count) {
        error_set(error, BLAME_INPUT,
                  "Switch the table's light on. Ink a new sheet with dark ink and a well wetted "
                  "tip, and check dye.tip_diameter_mm.",
                  "only %zu of the %zu marks are clear enough to measure", blots->count,
                  pattern.marks.count);
    } else if (is_mirrored(&pattern, blots)) {
        error_set(error, BLAME_INPUT,
                  "If the sheet was turned over, ink a new one and do not touch it. If not, "
                  "reverse one axis in the controller.",
                  "the marks are a mirror image of the pattern");
    } else {
        *known = false;
        error_set(
            error, BLAME_INPUT,
            "Ink a new sheet, with the same settings and correction that you measure it with.",
            "the marks in the photo are not the pattern that these settings ink");
    }
    ARRAY_FREE(&sightings);
    mark_pattern_free(&pattern);
    return measured;
}

bool marks_measure(const Settings *settings, const Bytes *photo, Survey *survey, Error *error)
{
    Points blots = {0};
    Correction present, none = {0};
    correction_load(settings, &present, NULL);
    bool known = true;
    bool measured = find_blots(settings, photo, &blots, error) &&
                    survey_as(settings, &blots, &present, &known, survey, error);
    if (!known && present.given)
        measured = survey_as(settings, &blots, &none, &known, survey, error);
    ARRAY_FREE(&blots);
    return measured;
}

bool marks_check(const Survey *survey, double tolerance_mm, Error *error)
{
    if (!survey->judged)
        return FAIL(error,
                    "Save a correction from this sheet with -o. Then ink a second sheet with that "
                    "correction given.",
                    "this sheet was inked without a correction, so it cannot check one");
    return survey->miss_mm <= tolerance_mm ||
           FAIL_AT(error, survey->miss_at.x, survey->miss_at.y,
                   "If the sheet did not slide, save a new correction from it and check with "
                   "another sheet. If the camera was moved, calibrate it first.",
                   "the tip lands %.3f mm off at X%.0f Y%.0f, and %g mm is allowed",
                   survey->miss_mm, survey->miss_at.x, survey->miss_at.y, tolerance_mm);
}
