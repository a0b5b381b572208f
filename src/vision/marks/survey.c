/* Decides whether a fitted sheet can be trusted, and what it says of the correction in use. */
#include "vision/marks/survey.h"

#include "vision/marks/marks_fit.h"

enum { PARTS = 3, LONGEST_STRAY_RUN = 2 /* three drips in a row are no chance */ };
static const double LEAST_USED_SHARE =
    0.6; /* with more missing, the tip or the light is at fault */
/* Half of the usual gap. Blots that scatter more come from a loose tip, a sheet that slid, or lost
 * steps, and no correction would hold. */
static const double MOST_SCATTER_MM = 0.1;
/* A drip or a smear spoils a few blots. More strays mean that the machine or the sheet jumped. */
static const double MOST_STRAY_SHARE = 0.12;
/* A jump of 0.3 mm leaves more than this, wherever it comes: the polynomial swallows the rest. */
static const double MOST_UNEVEN_MM = 0.04;
static const double UNEVEN_PEAK = 2; /* times its root mean square, at the worst place */
/* Past these, a setting is wrong or the machine needs repair. */
static const double MOST_STRETCH = 0.02, MOST_SKEW_DEG = 2, MOST_BOW_MM = 2;
static const char TAPE_AND_TIGHTEN[] =
    "Tape down a new sheet, flat. Check that the tip is tight and that the motors lose no steps.";
static const char NEW_SHEET[] = "Tape down a new sheet, flat, and ink it with a well wetted tip.";

static int part_of(const MarkPattern *pattern, Vec2 at)
{
    Vec2 size = vec2_sub(pattern->area.max, pattern->area.min);
    Vec2 from = vec2_sub(at, pattern->area.min);
    return (int)clamp(PARTS * from.y / size.y, 0, PARTS - 1) * PARTS +
           (int)clamp(PARTS * from.x / size.x, 0, PARTS - 1);
}

/* Where there is no blot the fit is a guess, so each ninth of the pattern needs one. */
static bool check_cover(const MarkPattern *pattern, const MarkSightings *sightings,
                        const bool *used, Error *error)
{
    bool seen[PARTS * PARTS] = {false};
    for (size_t i = 0; i < sightings->count; i++)
        if (used[i])
            seen[part_of(pattern, sightings->items[i].mark.at)] = true;
    for (size_t i = 0; i < pattern->marks.count; i++) {
        Vec2 at = pattern->marks.items[i].at;
        if (!seen[part_of(pattern, at)])
            return FAIL_AT(error, at.x, at.y,
                           "Use a sheet that covers the table, and check that the camera sees all "
                           "of it.",
                           "no marks were found in the part of the table round X%.0f Y%.0f", at.x,
                           at.y);
    }
    return true;
}

static bool check_blots(const Survey *survey, size_t sighted, const bool *used, Error *error)
{
    size_t run = 0, longest_run = 0;
    for (size_t i = 0; i < sighted; i++) {
        run = used[i] ? 0 : run + 1;
        longest_run = run > longest_run ? run : longest_run;
    }
    size_t strays = sighted - survey->used;
    if (!(survey->scatter_mm <= MOST_SCATTER_MM) ||
        (double)strays > MOST_STRAY_SHARE * (double)sighted)
        return FAIL(error, TAPE_AND_TIGHTEN,
                    "the marks are out of line with each other: %zu lie far off, and the rest "
                    "scatter by %.2f mm",
                    strays, survey->scatter_mm);
    return (longest_run <= LONGEST_STRAY_RUN && survey->uneven_mm <= MOST_UNEVEN_MM) ||
           FAIL(error, TAPE_AND_TIGHTEN,
                "whole runs of marks are out of line, as if the sheet slid or a motor lost steps");
}

MachineErrors machine_errors(const MachineMap *map)
{
    Vec2 x = vec2_step(vec2(1, 0), map->error_mm[MAP_U], 2 / map->span_mm.x);
    Vec2 y = vec2_step(vec2(0, 1), map->error_mm[MAP_V], 2 / map->span_mm.y);
    return (MachineErrors){.stretch = {vec2_length(x) - 1, vec2_length(y) - 1},
                           .skew_deg = -asin(vec2_dot(vec2_unit(x), vec2_unit(y))) * 180 / M_PI,
                           .bow_mm = fmax(vec2_length(map->error_mm[MAP_UV]),
                                          fmax(vec2_length(map->error_mm[MAP_UU]),
                                               vec2_length(map->error_mm[MAP_VV])))};
}

static bool check_machine(const MachineMap *map, Error *error)
{
    MachineErrors errors = machine_errors(map);
    if (fmax(fabs(errors.stretch.x), fabs(errors.stretch.y)) > MOST_STRETCH)
        return FAIL(error,
                    "Check the controller's steps per mm, board.square_mm and marks.height_mm.",
                    "the machine's moves measure %.1f%% of their length in X and %.1f%% in Y",
                    100 * (1 + errors.stretch.x), 100 * (1 + errors.stretch.y));
    if (fabs(errors.skew_deg) > MOST_SKEW_DEG || errors.bow_mm > MOST_BOW_MM)
        return FAIL(error, "Set the gantry square and the rails straight, and lay the sheet flat.",
                    "the axes are %.1f degrees off square, and bent by %.1f mm",
                    fabs(errors.skew_deg), errors.bow_mm);
    return true;
}

/* Goes by the fit, so that it also covers the marks whose blots are missing. */
static void judge(const MarkPattern *pattern, const Correction *old, Survey *survey)
{
    Matrix3 calibration_from_new;
    matrix3_invert(&survey->correction.table_from_calibration, &calibration_from_new);
    Matrix3 old_from_new = matrix3_multiply(&old->table_from_calibration, &calibration_from_new);
    for (size_t i = 0; i < pattern->marks.count; i++) {
        Vec2 aim = pattern->marks.items[i].at;
        Vec2 reached =
            machine_map_reach(&survey->correction.machine, machine_map_command(&old->machine, aim));
        Vec2 miss = vec2_sub(matrix3_map(&old_from_new, reached), aim);
        double miss_mm =
            vec2_length(vec2_step(vec2(fabs(miss.x), fabs(miss.y)), survey->backlash_mm, 0.5));
        if (miss_mm >= survey->miss_mm) {
            survey->miss_mm = miss_mm;
            survey->miss_at = aim;
        }
    }
    survey->miss_mm += UNEVEN_PEAK * survey->uneven_mm;
    survey->judged = true;
}

bool survey_fit(const Settings *settings, const MarkPattern *pattern,
                const MarkSightings *sightings, const Correction *inked_with, Survey *survey,
                Error *error)
{
    *survey = (Survey){.inked = pattern->marks.count};
    if ((double)sightings->count < fmax(MARKS_FIT_TERMS, LEAST_USED_SHARE * (double)survey->inked))
        return FAIL(error, NEW_SHEET, "only %zu of the %zu marks are clear enough to measure",
                    sightings->count, survey->inked);
    bool *used = NEW(bool, sightings->count);
    marks_fit(settings, pattern, sightings, &inked_with->machine, survey, used);
    bool sound = check_blots(survey, sightings->count, used, error) &&
                 check_cover(pattern, sightings, used, error) &&
                 check_machine(&survey->correction.machine, error);
    free(used);
    if (sound && inked_with->given)
        judge(pattern, inked_with, survey);
    return sound;
}
