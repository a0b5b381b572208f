/* Blocks of points are fitted with a margin on each side, and halved until they fit. Neighbouring
 * fits are blended where they overlap, which leaves no kinks. */
#include "vision/finish/edge_smooth.h"

#include "base/median.h"
#include "vision/finish/edge_arc.h"
#include "vision/finish/edge_hidden.h"

/* The median of a normal size is 0.6745 sigmas, and a change of bulge has five variances. */
#define MEDIAN_CHANGE_SIGMAS 1.508
/* A cut wavers when its variance is this many times the noise's. What stands out by more than this
 * many of its sigmas is something else. */
#define WAVER_OVER_NOISE 2.0
#define WAVER_SIGMAS 3.0
/* On a bend of this sine over BEND_POINTS each way, a point may stand out by the next, and moves
 * the outline by no more than the last, since it may be a fibre. */
#define BEND_SINE 0.1
#define BEND_HARMLESS_MM 0.025
#define BEND_GREATEST_MM 0.06
/* On a bend of this sine, a point whose fit a wire has spoilt tends to lie this far inside. */
#define TIGHT_SINE 0.5
#define SPOILT_MM 0.04
enum { BEND_POINTS = 3, LONGEST_BLOCK = 64, LONGEST_MARGIN = (CURVE_POINTS - LONGEST_BLOCK) / 2 };

typedef struct {
    const EdgePoint *points;
    ptrdiff_t count;
    Vec2 *sums;
    double *shares;
    ptrdiff_t first; /* of the points in the window */
    EdgeWindow window;
} Smoother;

double edge_scatter_mm(const EdgePoints *points, size_t apart)
{
    /* The change of curvature over four points is noise, on all but the tightest bends. */
    float *changes = NEW(float, points->count), before = NAN;
    size_t count = 0;
    for (size_t i = apart; i + apart < points->count; i += apart) {
        const EdgePoint *point = &points->items[i], *from = point - apart, *to = point + apart;
        Vec2 chord = vec2_unit(vec2_sub(to->at, from->at));
        float bulge = from->trusted && point->trusted && to->trusted
                          ? (float)vec2_cross(chord, vec2_sub(point->at, from->at))
                          : NAN;
        if (!isnan(bulge - before))
            changes[count++] = fabsf(bulge - before);
        before = bulge;
    }
    double scatter_mm = quantile_of(changes, count, 0.5) / MEDIAN_CHANGE_SIGMAS;
    free(changes);
    return scatter_mm;
}

/* The last point of a margin that starts beside `edge`. It grows past doubtful points until it
 * holds enough trusted ones to aim across them. */
static ptrdiff_t margin_end(const Smoother *smoother, ptrdiff_t edge, int direction,
                            ptrdiff_t least, ptrdiff_t doubtful)
{
    ptrdiff_t at = edge, trusted = 0;
    while (at + direction >= 0 && at + direction < smoother->count &&
           (at - edge) * direction < LONGEST_MARGIN &&
           (trusted < least || trusted < doubtful / 2)) {
        at += direction;
        *(smoother->points[at].trusted ? &trusted : &doubtful) += 1;
    }
    return at;
}

/* Adds the fit for the block from `begin` to `end`, fading out past its ends. */
static void blend_in(Smoother *smoother, int degree, ptrdiff_t begin, ptrdiff_t end)
{
    double fade = (double)(end - begin) / 4 + 0.5;
    for (size_t i = 0; i < smoother->window.curve.count; i++) {
        ptrdiff_t at = smoother->first + (ptrdiff_t)i;
        double inside = (double)(at - begin < end - 1 - at ? at - begin : end - 1 - at) + 0.5;
        double share = clamp(0.5 + inside / (2 * fade), 0, 1);
        if (share > 0) {
            Vec2 point = curve_point(&smoother->window.curve, degree, i,
                                     edge_window_margin_mm(&smoother->window, degree, i));
            smoother->sums[at] = vec2_step(smoother->sums[at], point, share);
            smoother->shares[at] += share;
        }
    }
}

static bool smooth_block(Smoother *smoother, ptrdiff_t begin, ptrdiff_t end)
{
    /* At a corner the fit has to aim from one side alone, which takes more points. */
    ptrdiff_t fewest = begin < 2 || end + 2 > smoother->count ? 4 : 2, doubtful = 0;
    ptrdiff_t least = (end - begin) / 2 > fewest ? (end - begin) / 2 : fewest;
    for (ptrdiff_t i = begin; i < end; i++)
        doubtful += !smoother->points[i].trusted;
    smoother->first = margin_end(smoother, begin, -1, least, doubtful);
    ptrdiff_t last = margin_end(smoother, end - 1, 1, least, doubtful);
    smoother->window.points = smoother->points + smoother->first;
    if (!curve_start(&smoother->window.curve, smoother->window.points,
                     (size_t)(last - smoother->first + 1)))
        return false;
    int degree = edge_window_fit(&smoother->window);
    if (degree)
        blend_in(smoother, degree, begin, end);
    return degree;
}

static void smooth_range(Smoother *smoother, ptrdiff_t begin, ptrdiff_t end)
{
    ptrdiff_t length = end - begin;
    if (length <= LONGEST_BLOCK && smooth_block(smoother, begin, end))
        return;
    if (length > 1) {
        smooth_range(smoother, begin, begin + length / 2);
        smooth_range(smoother, begin + length / 2, end);
    } else {
        smoother->sums[begin] = vec2_add(smoother->sums[begin],
                                         edge_arc_point(smoother->points, smoother->count, begin));
        smoother->shares[begin]++;
    }
}

/* The simplest curve within the noise leaves out some of a knife's wavering. This puts back as much
 * of what is left as is likely to be real: a Wiener filter over three points. */
static void restore_waver(const Smoothing *smoothing, const EdgePoint *points, size_t count,
                          Vec2 *smooth)
{
    double noise = smoothing->noise_mm * smoothing->noise_mm;
    double waver = smoothing->waver_mm * smoothing->waver_mm - WAVER_OVER_NOISE * noise;
    if (waver <= 0)
        return;
    Vec2 *misses = NEW(Vec2, count);
    double *weights = NEW(double, count);
    for (size_t i = 0; i < count; i++) {
        misses[i] = vec2_sub(points[i].at, smooth[i]);
        if (points[i].trusted && vec2_length(misses[i]) < WAVER_SIGMAS * smoothing->waver_mm)
            weights[i] = 1 / (noise + pow(points[i].slack / 2, 2));
    }
    for (size_t i = 1; i + 1 < count; i++) {
        Vec2 sum = vec2_scale(misses[i], weights[i]);
        sum = vec2_step(sum, misses[i - 1], weights[i - 1] / 2);
        sum = vec2_step(sum, misses[i + 1], weights[i + 1] / 2);
        double total = weights[i] + (weights[i - 1] + weights[i + 1]) / 2 + 1 / waver;
        smooth[i] = vec2_step(smooth[i], sum, 1 / total);
    }
    free(misses);
    free(weights);
}

static bool is_spoilt(const EdgePoint *point)
{
    return point->wired && !point->trusted && !edge_point_behind_wire(point);
}

/* A short fit may cut across a blunt corner that was too poorly seen to be restored. So where the
 * edge bends round the leather, it is brought back out towards its points. */
static void keep_bends_out(const EdgePoint *points, size_t count, Vec2 *smooth)
{
    Vec2 *fitted = memory_copy(smooth, count, sizeof *smooth);
    for (size_t i = BEND_POINTS; i + BEND_POINTS < count; i++) {
        Vec2 miss = vec2_sub(points[i].at, fitted[i]);
        if (vec2_dot(miss, miss) < BEND_HARMLESS_MM * BEND_HARMLESS_MM && !is_spoilt(&points[i]))
            continue;
        /* Behind a wire the fit is too flat to show the bend, which must be sought further off. */
        size_t reach = BEND_POINTS;
        if (edge_point_behind_wire(&points[i]) && i >= 2 * reach && i + 2 * reach < count)
            reach *= 2;
        Vec2 in = vec2_unit(vec2_sub(fitted[i], fitted[i - reach]));
        Vec2 out = vec2_unit(vec2_sub(fitted[i + reach], fitted[i]));
        Vec2 outwards = vec2_unit(vec2_scale(vec2_left(vec2_add(in, out)), -1));
        double out_mm = vec2_dot(miss, outwards) - BEND_HARMLESS_MM;
        if (is_spoilt(&points[i]) && vec2_cross(in, out) > TIGHT_SINE)
            out_mm = fmax(out_mm, SPOILT_MM);
        if (vec2_cross(in, out) > BEND_SINE)
            smooth[i] = vec2_step(fitted[i], outwards, clamp(out_mm, 0, BEND_GREATEST_MM));
    }
    free(fitted);
}

void edge_smooth(const Smoothing *smoothing, const EdgePoint *points, size_t count, bool closed,
                 Vec2 *smooth)
{
    /* A ring is laid out with some of its end before its start, and the reverse. */
    size_t lead = !closed ? 0 : count / 4 < LONGEST_MARGIN ? count / 4 : LONGEST_MARGIN;
    size_t laid = count + 2 * lead;
    EdgePoint *line = lead ? NEW(EdgePoint, laid) : NULL;
    for (size_t i = 0; i < laid && line; i++)
        line[i] = points[ring_step(i, -(ptrdiff_t)lead, count)];
    Smoother smoother;
    smoother.window.smoothing = smoothing;
    smoother.points = line ? line : points;
    smoother.count = (ptrdiff_t)laid;
    smoother.sums = NEW(Vec2, laid);
    smoother.shares = NEW(double, laid);
    smooth_range(&smoother, (ptrdiff_t)lead, (ptrdiff_t)(lead + count));
    for (size_t i = 0; i < lead; i++) {
        size_t before = lead + count + i, after = count + i;
        smoother.sums[lead + i] = vec2_add(smoother.sums[lead + i], smoother.sums[before]);
        smoother.shares[lead + i] += smoother.shares[before];
        smoother.sums[after] = vec2_add(smoother.sums[after], smoother.sums[i]);
        smoother.shares[after] += smoother.shares[i];
    }
    for (size_t i = 0; i < count; i++)
        smooth[i] = vec2_scale(smoother.sums[lead + i], 1 / smoother.shares[lead + i]);
    restore_waver(smoothing, points, count, smooth);
    keep_bends_out(points, count, smooth);
    edge_keep_off_hidden(smoothing, points, count, closed, smooth);
    free(smoother.sums);
    free(smoother.shares);
    free(line);
}
