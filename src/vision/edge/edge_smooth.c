/* Blocks of points are fitted with a margin on each side, and halved until they fit. Neighbouring
 * fits are blended where they overlap, which leaves no kinks. */
#include "vision/edge/edge_smooth.h"

#include "base/median.h"
#include "vision/edge/edge_arc.h"

enum { LONGEST_BLOCK = 64, LONGEST_MARGIN = (CURVE_POINTS - LONGEST_BLOCK) / 2 };

typedef struct {
    const EdgePoint *points;
    ptrdiff_t count;
    Vec2 *sums;
    double *shares;
    ptrdiff_t first; /* of the points in the window */
    EdgeWindow window;
} Smoother;

double edge_noise_mm(const EdgePoints *points)
{
    /* The change of curvature over four points is noise, on all but the tightest bends. */
    float *changes = NEW(float, points->count), before = NAN;
    size_t count = 0;
    for (size_t i = 1; i + 1 < points->count; i++) {
        const EdgePoint *point = &points->items[i];
        Vec2 chord = vec2_unit(vec2_sub(point[1].at, point[-1].at));
        float bulge = point[-1].trusted && point->trusted && point[1].trusted
                          ? (float)vec2_cross(chord, vec2_sub(point->at, point[-1].at))
                          : NAN;
        if (!isnan(bulge - before))
            changes[count++] = fabsf(bulge - before);
        before = bulge;
    }
    double noise = quantile_of(changes, count, 0.5) / 0.6745 / sqrt(5);
    free(changes);
    return noise;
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
            smoother->sums[at] = vec2_step(smoother->sums[at],
                                           curve_point(&smoother->window.curve, degree, i), share);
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

void edge_smooth(const Smoothing *smoothing, const EdgePoint *points, size_t count, bool closed,
                 Vec2 *smooth)
{
    /* A ring is laid out with some of its end before its start, and the reverse. */
    size_t lead = !closed ? 0 : count / 4 < LONGEST_MARGIN ? count / 4 : LONGEST_MARGIN;
    size_t laid = count + 2 * lead;
    EdgePoint *line = NEW(EdgePoint, laid);
    for (size_t i = 0; i < laid; i++)
        line[i] = points[ring_step(i, -(ptrdiff_t)lead, count)];
    Smoother smoother;
    smoother.window.smoothing = smoothing;
    smoother.points = line;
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
    free(smoother.sums);
    free(smoother.shares);
    free(line);
}
