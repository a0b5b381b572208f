#include "vision/marks/marks_fit.h"

#include "base/median.h"
#include "geometry/least_squares.h"
#include "vision/calibration/calibration.h"

enum { BACKLASH = 2 * MAP_TERMS, TERMS = MARKS_FIT_TERMS, MOST_ROUNDS = 8 };
/* A blot this many times further from the fit than the middle one is a drip or a smear. Round
 * scatter passes it once in 60000 times. */
static const double STRAY_MEDIANS = 4;
static const double NEVER_STRAY_MM = 0.03; /* however true the others are */
/* Backlash counts when it is this many standard deviations, and could matter. */
static const double SHOWN_DEVIATIONS = 3, LEAST_BACKLASH_MM = 0.01;
/* Two independent misses lie sqrt(2 ln 2) times their root mean square apart, in the median. Over
 * 60 marks that is good to a tenth, so a scatter half as large again is not chance. */
static const double STEP_PER_SCATTER = 1.177, UNEVEN_RATIO = 1.5;

typedef struct {
    Vec2 commanded, heading, seen;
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

/* Ragged blots miss the fit each in its own way. What blots that follow each other have in common
 * is the machine's or the sheet's: its root mean square, or 0 when chance explains it. */
static double uneven_mm(const DotFit *fit, double scatter_mm)
{
    ARRAY(float) steps = {0};
    Vec2 last = {NAN, NAN};
    for (size_t i = 0; i < fit->dots.count; i++) {
        if (!fit->dots.items[i].used)
            continue;
        Vec2 miss = dot_miss(fit, fit->terms, &fit->dots.items[i]);
        if (!isnan(last.x))
            ARRAY_PUSH(&steps, (float)vec2_distance(miss, last));
        last = miss;
    }
    double ragged_mm = quantile_of(steps.items, steps.count, 0.5) / STEP_PER_SCATTER;
    ARRAY_FREE(&steps);
    return scatter_mm > UNEVEN_RATIO * ragged_mm ? sqrt(pow(scatter_mm, 2) - pow(ragged_mm, 2)) : 0;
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

void marks_fit(const Settings *settings, const MarkPattern *pattern, const MarkSightings *sightings,
               const MachineMap *inked_with, Survey *survey, bool *used)
{
    DotFit fit = {.span = {.span_mm = {settings->table.width_mm, settings->table.height_mm}}};
    for (size_t i = 0; i < sightings->count; i++) {
        const MarkSighting *one = &sightings->items[i];
        ARRAY_PUSH(&fit.dots, (Dot){machine_map_command(inked_with, one->mark.at),
                                    one->mark.heading, one->seen, true});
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
    survey->uneven_mm = uneven_mm(&fit, survey->scatter_mm);
    for (size_t i = 0; i < fit.dots.count; i++)
        used[i] = fit.dots.items[i].used;
    ARRAY_FREE(&fit.dots);
}
