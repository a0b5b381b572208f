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
    Vec2 chord = vec2_sub(run[last], run[0]);
    double length_mm = vec2_length(chord), reached_mm = 0;
    Vec2 heading = vec2_unit(chord);
    /* On a curve, the middle vertex alone settles it. */
    if (fabs(vec2_cross(heading, vec2_sub(run[last / 2], run[0]))) > tolerance_mm)
        return false;
    for (size_t i = 1; i < last; i++) {
        Vec2 offset = vec2_sub(run[i], run[0]);
        double along_mm = clamp(vec2_dot(offset, heading), 0, length_mm);
        Vec2 aside = vec2_step(offset, heading, -along_mm);
        if (vec2_dot(aside, aside) > tolerance_mm * tolerance_mm ||
            along_mm < reached_mm - tolerance_mm)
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
    double radius = vec2_distance(run[0], centre), swept_mm2 = 0;
    double inner = radius > tolerance_mm ? (radius - tolerance_mm) * (radius - tolerance_mm) : 0;
    double outer = (radius + tolerance_mm) * (radius + tolerance_mm);
    for (size_t i = 1; i <= last; i++) {
        Vec2 a = vec2_sub(run[i - 1], centre), b = vec2_sub(run[i], centre), chord = vec2_sub(b, a);
        double sweep_mm2 = turn * vec2_cross(a, b), squared = vec2_dot(b, b);
        bool dips = (vec2_dot(a, chord) < 0) & (vec2_dot(b, chord) > 0) &
                    (sweep_mm2 * sweep_mm2 < inner * vec2_dot(chord, chord));
        /* A run that doubles back may have gone past either end of the arc. */
        if (dips | (sweep_mm2 < -1e-9 * radius) | (squared > outer) | (squared < inner))
            return false;
        swept_mm2 += sweep_mm2;
    }
    *fit = (Fit){turn > 0 ? STEP_ARC_CCW : STEP_ARC_CW, centre};
    return swept_mm2 < 1.5 * M_PI * radius * radius; /* not a run that goes round twice */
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
