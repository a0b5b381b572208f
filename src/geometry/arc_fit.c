/* Greedy fitting: from each vertex, the longest run that one line or one arc can stand for, found
 * by doubling and then halving. */
#include "geometry/arc_fit.h"

/* A flatter arc gains nothing over lines, and its far centre costs a controller its precision. */
#define LARGEST_RADIUS_MM 2000.0
/* A shorter arc, once rounded for the program, could be read as a whole circle. */
#define SHORTEST_CHORD_MM 0.05

typedef struct {
    StepKind kind;
    Vec2 centre;
} Fit;

static bool line_fits(const Vec2 *run, size_t last, double tolerance_mm)
{
    double reached_mm = 0;
    for (size_t i = 1; i < last; i++) {
        Vec2 foot = segment_nearest(run[0], run[last], run[i]);
        double along_mm = vec2_distance(run[0], foot);
        if (vec2_distance(foot, run[i]) > tolerance_mm || along_mm < reached_mm - tolerance_mm)
            return false;
        reached_mm = along_mm > reached_mm ? along_mm : reached_mm;
    }
    return true;
}

/* The centre lies on the chord's bisector. A vertex at (u, v) from the chord's middle is on the
 * circle when u^2 + v^2 - h^2 = 2 v c, which gives the centre's place c by least squares. */
static bool centre_of_run(const Vec2 *run, size_t last, Vec2 *centre, double *turn)
{
    Vec2 middle = vec2_mix(run[0], run[last], 0.5), half = vec2_sub(run[last], middle);
    Vec2 across = vec2_left(vec2_unit(half));
    double power_sum = 0, height_sum = 0, side = 0;
    for (size_t i = 1; i < last; i++) {
        Vec2 offset = vec2_sub(run[i], middle);
        double height = vec2_dot(offset, across);
        power_sum += height * (vec2_dot(offset, offset) - vec2_dot(half, half));
        height_sum += 2 * height * height;
        side += height;
    }
    if (height_sum <= 0 || vec2_length(half) < SHORTEST_CHORD_MM / 2)
        return false;
    double place = power_sum / height_sum;
    *centre = vec2_step(middle, across, place);
    *turn = side < 0 ? 1 : -1;
    return place * *turn >= 0 && fabs(place) < LARGEST_RADIUS_MM;
}

static bool arc_fits(const Vec2 *run, size_t last, double tolerance_mm, Fit *fit)
{
    Vec2 centre;
    double turn;
    if (!centre_of_run(run, last, &centre, &turn))
        return false;
    double radius = vec2_distance(run[0], centre), swept_mm = 0, reached_mm = 0;
    for (size_t i = 1; i <= last; i++) {
        Vec2 a = vec2_sub(run[i - 1], centre), b = vec2_sub(run[i], centre);
        swept_mm += turn * vec2_cross(a, b) / radius;
        reached_mm = swept_mm > reached_mm ? swept_mm : reached_mm;
        /* A run that doubles back may have gone past either end of the arc. */
        if (swept_mm < reached_mm - 1e-9 || vec2_length(b) > radius + tolerance_mm ||
            vec2_length(segment_nearest(a, b, vec2(0, 0))) < radius - tolerance_mm)
            return false;
    }
    *fit = (Fit){turn > 0 ? STEP_ARC_CCW : STEP_ARC_CW, centre};
    return swept_mm < 1.5 * M_PI * radius; /* not a run that goes round twice */
}

/* Leaves `fit` as it was unless the run fits. */
static bool run_fits(const Vec2 *run, size_t last, double tolerance_mm, Fit *fit)
{
    Fit trial = {STEP_LINE, {0, 0}};
    if (!line_fits(run, last, tolerance_mm) && !arc_fits(run, last, tolerance_mm, &trial))
        return false;
    *fit = trial;
    return true;
}

static size_t longest_run(const Vec2 *run, size_t available, double tolerance_mm, Fit *fit)
{
    size_t good = 1, bad = available + 1;
    *fit = (Fit){STEP_LINE, {0, 0}};
    while (good + 1 < bad) {
        size_t doubled = 2 * good < available ? 2 * good : available;
        size_t trial = bad > available ? doubled : (good + bad) / 2;
        if (run_fits(run, trial, tolerance_mm, fit))
            good = trial;
        else
            bad = trial;
    }
    return good;
}

void arc_fit(Toolpath *path, const Points *line, double tolerance_mm, double feed_mm_s)
{
    for (size_t at = 0; at + 1 < line->count;) {
        Fit fit;
        at += longest_run(line->items + at, line->count - 1 - at, tolerance_mm, &fit);
        Vec2 to = line->items[at];
        if (fit.kind != STEP_LINE)
            toolpath_arc(path, to, fit.centre, fit.kind == STEP_ARC_CW, feed_mm_s);
        else if (vec2_distance(to, vec3_xy(toolpath_end(path))) > 0)
            toolpath_line(path, to, feed_mm_s);
    }
}
