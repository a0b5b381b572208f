/* Fits the seen places as a polynomial of the commanded ones, with backlash, and then splits that
 * into the camera's part and the machine's. */
#include "vision/marks/survey.h"

#include "base/median.h"
#include "geometry/least_squares.h"
#include "vision/calibration/calibration.h"

enum { BACKLASH = 2 * MAP_TERMS, TERMS = BACKLASH + 2, MOST_ROUNDS = 8, PARTS = 3 };
/* A blot this many times further from the fit than the middle one is a drip or a smear. Round
 * scatter passes it once in 60000 times. */
static const double STRAY_MEDIANS = 4;
static const double NEVER_STRAY_MM = 0.03;
static const double LEAST_USED_SHARE = 0.6;
/* Half of the usual gap. Blots that scatter more come from a loose tip, a sheet that slid, or lost
 * steps, and no correction would hold. */
static const double MOST_SCATTER_MM = 0.1;
/* A drip or a smear spoils a few blots. More strays mean that the machine or the sheet jumped. */
static const double MOST_STRAY_SHARE = 0.12;
/* Backlash counts when it is this many standard deviations, and could matter. */
static const double SHOWN_DEVIATIONS = 3, LEAST_BACKLASH_MM = 0.01;
static const double MOST_STRETCH = 0.02, MOST_SKEW_DEG = 2, MOST_BOW_MM = 2;
static const char NEW_SHEET[] = "Tape down a new sheet, flat, and ink it with a well wetted tip.";

typedef struct {
    Vec2 commanded, heading, seen, planned;
    bool used;
} Dot;

typedef struct {
    ARRAY(Dot) dots;
    MachineMap span; /* gives only the polynomial's terms */
    double terms[TERMS];
    double covariance[TERMS * TERMS];
    Matrix3 frame; /* from the calibration to the table */
} DotFit;

static MachineMap map_from_terms(const DotFit *fit, const double *terms)
{
    MachineMap map = fit->span;
    for (size_t i = 0; i < MAP_TERMS; i++)
        map.error_mm[i] = vec2(terms[i], terms[MAP_TERMS + i]);
    return map;
}

/* An axis that has moved forwards lags behind by half of its backlash. */
static Vec2 dot_miss(const DotFit *fit, const double *terms, const Dot *dot)
{
    MachineMap map = map_from_terms(fit, terms);
    Vec2 lag = {dot->heading.x * terms[BACKLASH] / 2, dot->heading.y * terms[BACKLASH + 1] / 2};
    return vec2_sub(vec2_sub(machine_map_reach(&map, dot->commanded), lag),
                    matrix3_map(&fit->frame, dot->seen));
}

static void dot_misses(const void *context, size_t group, const double *terms, const double *own,
                       double *out)
{
    (void)group;
    (void)own;
    const DotFit *fit = context;
    for (size_t i = 0; i < fit->dots.count; i++) {
        const Dot *dot = &fit->dots.items[i];
        Vec2 miss = dot->used ? dot_miss(fit, terms, dot) : vec2(0, 0);
        *out++ = miss.x;
        *out++ = miss.y;
    }
}

/* The calibration's frame may hold the scale and skew of jogged corners. That is undone first, so
 * that table millimetres are the board's, and then comes the turn and shift that fit best. */
static Matrix3 best_frame(const Settings *settings, const DotFit *fit)
{
    Matrix3 unskew = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    const double *axes = settings->calibration.axes;
    if (calibration_source(settings) == CALIBRATION_BOARD)
        matrix3_invert(&(Matrix3){{{axes[0], axes[1], 0}, {axes[2], axes[3], 0}, {0, 0, 1}}},
                       &unskew);
    Vec2 seen = {0, 0}, commanded = {0, 0}, turn = {0, 0};
    double share = 1 / (double)fit->dots.count;
    for (size_t i = 0; i < fit->dots.count; i++) {
        seen = vec2_step(seen, matrix3_map(&unskew, fit->dots.items[i].seen), share);
        commanded = vec2_step(commanded, fit->dots.items[i].commanded, share);
    }
    for (size_t i = 0; i < fit->dots.count; i++) {
        Vec2 from = vec2_sub(matrix3_map(&unskew, fit->dots.items[i].seen), seen);
        Vec2 to = vec2_sub(fit->dots.items[i].commanded, commanded);
        turn = vec2_add(turn, vec2(vec2_dot(from, to), vec2_cross(from, to)));
    }
    turn = vec2_unit(turn);
    Vec2 shift = vec2_sub(commanded, vec2_rotate(seen, atan2(turn.y, turn.x)));
    Matrix3 rigid = {{{turn.x, -turn.y, shift.x}, {turn.y, turn.x, shift.y}, {0, 0, 1}}};
    return matrix3_multiply(&rigid, &unskew);
}

/* Returns whether that changed which dots are used. */
static bool drop_strays(DotFit *fit)
{
    float *misses = NEW(float, fit->dots.count);
    for (size_t i = 0; i < fit->dots.count; i++)
        misses[i] = (float)vec2_length(dot_miss(fit, fit->terms, &fit->dots.items[i]));
    double most_mm =
        fmax(NEVER_STRAY_MM, STRAY_MEDIANS * quantile_of(misses, fit->dots.count, 0.5));
    free(misses);
    bool changed = false;
    for (size_t i = 0; i < fit->dots.count; i++) {
        Dot *dot = &fit->dots.items[i];
        bool used = vec2_length(dot_miss(fit, fit->terms, dot)) <= most_mm;
        changed = changed || used != dot->used;
        dot->used = used;
    }
    return changed;
}

/* Returns the variance of one coordinate, or NAN. */
static double solve(DotFit *fit, Survey *survey)
{
    LeastSquares problem = {.shared_count = TERMS,
                            .group_count = 1,
                            .rows = 2 * fit->dots.count,
                            .residuals = dot_misses,
                            .context = fit};
    double sum = least_squares_solve(&problem, fit->terms, fit->covariance);
    for (int round = 0; round < MOST_ROUNDS && !isnan(sum) && drop_strays(fit); round++)
        sum = least_squares_solve(&problem, fit->terms, fit->covariance);
    for (size_t i = 0; i < fit->dots.count; i++)
        survey->used += fit->dots.items[i].used;
    return 2 * survey->used > TERMS ? sum / (double)(2 * survey->used - TERMS) : NAN;
}

static double doubt_at(const DotFit *fit, Vec2 commanded, double variance)
{
    double terms[MAP_TERMS], sum = 0;
    machine_map_terms(&fit->span, commanded, terms);
    for (size_t i = 0; i < MAP_TERMS; i++)
        for (size_t k = 0; k < MAP_TERMS; k++)
            sum += terms[i] * terms[k] * fit->covariance[i * TERMS + k];
    return 2 * sqrt(fabs(2 * sum * variance)); /* X and Y have the same marks */
}

static double shown_backlash_mm(const DotFit *fit, size_t term, double variance)
{
    double deviation_mm = sqrt(fit->covariance[term * TERMS + term] * variance);
    double size_mm = fabs(fit->terms[term]);
    return size_mm > fmax(LEAST_BACKLASH_MM, SHOWN_DEVIATIONS * deviation_mm) ? size_mm : 0;
}

static int part_of(const MarkPattern *pattern, Vec2 at)
{
    Vec2 size = vec2_sub(pattern->area.max, pattern->area.min);
    Vec2 from = vec2_sub(at, pattern->area.min);
    return (int)clamp(PARTS * from.y / size.y, 0, PARTS - 1) * PARTS +
           (int)clamp(PARTS * from.x / size.x, 0, PARTS - 1);
}

/* Where there is no blot the fit is a guess, so each ninth of the pattern needs one. */
static bool check_cover(const MarkPattern *pattern, const DotFit *fit, Error *error)
{
    bool seen[PARTS * PARTS] = {false};
    for (size_t i = 0; i < fit->dots.count; i++)
        if (fit->dots.items[i].used)
            seen[part_of(pattern, fit->dots.items[i].planned)] = true;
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

static bool check_blots(const Survey *survey, size_t sighted, Error *error)
{
    if (!(survey->scatter_mm <= MOST_SCATTER_MM) ||
        (double)(sighted - survey->used) > MOST_STRAY_SHARE * (double)sighted)
        return FAIL(error,
                    "Tape down a new sheet, flat. Check that the tip is tight and that the motors "
                    "lose no steps.",
                    "the marks are out of line with each other: %zu lie far off, and the rest "
                    "scatter by %.2f mm",
                    sighted - survey->used, survey->scatter_mm);
    return true;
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
    survey->judged = true;
}

bool survey_fit(const Settings *settings, const MarkPattern *pattern,
                const MarkSightings *sightings, const Correction *inked_with, Survey *survey,
                Error *error)
{
    *survey = (Survey){.inked = pattern->marks.count};
    if ((double)sightings->count < fmax(TERMS, LEAST_USED_SHARE * (double)survey->inked))
        return FAIL(error, NEW_SHEET, "only %zu of the %zu marks are clear enough to measure",
                    sightings->count, survey->inked);
    DotFit fit = {.span = {.span_mm = {settings->table.width_mm, settings->table.height_mm}}};
    for (size_t i = 0; i < sightings->count; i++) {
        const MarkSighting *one = &sightings->items[i];
        ARRAY_PUSH(&fit.dots, (Dot){machine_map_command(&inked_with->machine, one->mark.at),
                                    one->mark.heading, one->seen, one->mark.at, true});
    }
    fit.frame = best_frame(settings, &fit);
    double variance = solve(&fit, survey);
    survey->scatter_mm = sqrt(2 * variance);
    survey->correction = (Correction){true, fit.frame, map_from_terms(&fit, fit.terms)};
    survey->backlash_mm = vec2(shown_backlash_mm(&fit, BACKLASH, variance),
                               shown_backlash_mm(&fit, BACKLASH + 1, variance));
    for (size_t i = 0; i < pattern->marks.count; i++)
        survey->doubt_mm =
            fmax(survey->doubt_mm, doubt_at(&fit, pattern->marks.items[i].at, variance));
    bool sound = check_cover(pattern, &fit, error) &&
                 check_blots(survey, sightings->count, error) &&
                 check_machine(&survey->correction.machine, error);
    ARRAY_FREE(&fit.dots);
    if (sound && inked_with->given)
        judge(pattern, inked_with, survey);
    return sound;
}
