/* Blocks of points are fitted with a margin on each side, and halved until they fit. Neighbouring
 * fits are blended where they overlap, which leaves no kinks. */
#include "vision/edge_smooth.h"

#include "base/median.h"
#include "vision/edge_arc.h"
#include "vision/edge_curve.h"

#define FIBRE_LENGTH_MM 2.6
/* The doubtful points of one window err together, so they count as no more than this many. */
#define DOUBTFUL_VOTES 3.0F
/* A higher degree is taken when it removes this much of the weighted squares. */
#define SIGNIFICANT 12.0F
enum {
    LONGEST_BLOCK = 64,
    LONGEST_MARGIN = (CURVE_POINTS - LONGEST_BLOCK) / 2,
    RUN = 5,
    WIRE_REACH = 6
};

typedef struct {
    const Smoothing *smoothing;
    const EdgePoint *points;
    ptrdiff_t count;
    Vec2 *sums;
    double *shares;
    ptrdiff_t first; /* of the points in the curve */
    Curve curve;
    bool counts[CURVE_POINTS]; /* trusted, and not set aside as a fibre */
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

static void weigh_points(Smoother *smoother)
{
    const EdgePoint *points = smoother->points + smoother->first;
    float noise = (float)smoother->smoothing->noise_mm, doubtful = 0;
    for (size_t i = 0; i < smoother->curve.count; i++) {
        smoother->counts[i] = points[i].trusted;
        doubtful += !points[i].trusted;
    }
    float vote = doubtful > DOUBTFUL_VOTES ? DOUBTFUL_VOTES / doubtful : 1;
    for (size_t i = 0; i < smoother->curve.count; i++)
        smoother->curve.weight[i] = (points[i].trusted ? 1 : vote) /
                                    (noise * noise + 0.25F * points[i].inward * points[i].inward);
}

/* The lowest degree that the points call for, and that there are enough of them to support. */
static int degree_of(const Smoother *smoother)
{
    const Curve *curve = &smoother->curve;
    size_t measured = 0;
    for (size_t i = 0; i < curve->count; i++)
        measured += smoother->points[smoother->first + (ptrdiff_t)i].measured;
    if (measured > 6 && curve->gained[3] > SIGNIFICANT)
        return 3;
    return measured > 4 && curve->gained[2] > SIGNIFICANT / 2 ? 2 : 1;
}

static bool is_good_fit(const Smoother *smoother, int degree)
{
    const Curve *curve = &smoother->curve;
    float noise = (float)smoother->smoothing->noise_mm, run = 0, scaled[CURVE_POINTS];
    for (size_t i = 0; i < curve->count; i++) {
        const EdgePoint *point = &smoother->points[smoother->first + (ptrdiff_t)i];
        float miss = curve->miss[degree][i];
        float inward = point->trusted ? (float)smoother->smoothing->fibre_mm : point->inward;
        scaled[i] = smoother->counts[i] ? miss * sqrtf(curve->weight[i]) : 0;
        run += scaled[i] - (i >= RUN ? scaled[i - RUN] : 0);
        if (fabsf(scaled[i]) > 4 || fabsf(run) > 1.6F * RUN)
            return false;
        if (!smoother->counts[i] && (miss > inward + 3 * noise || -miss > point->slack + 3 * noise))
            return false;
    }
    return true;
}

/* Whether wires hide the edge on both sides of point i of the curve. */
static bool is_between_wires(const Smoother *smoother, size_t i)
{
    const EdgePoint *points = smoother->points + smoother->first;
    bool before = false, after = false;
    for (size_t j = i > WIRE_REACH ? i - WIRE_REACH : 0;
         j <= i + WIRE_REACH && j < smoother->curve.count; j++)
        if (!points[j].trusted && points[j].inward <= points[j].slack)
            *(j < i ? &before : &after) = true;
    return before && after;
}

/* Sets aside the points that stand out furthest, if they could be a fibre: few, and with trusted
 * edge beyond them on both sides. */
static bool set_fibre_aside(Smoother *smoother, int degree, size_t *budget)
{
    Curve *curve = &smoother->curve;
    const float *miss = curve->miss[degree];
    float highest = 0, lowest = 0, noise = (float)smoother->smoothing->noise_mm;
    for (size_t i = 0; i < curve->count; i++) {
        highest = smoother->counts[i] && miss[i] > highest ? miss[i] : highest;
        lowest = smoother->counts[i] && miss[i] < lowest ? miss[i] : lowest;
    }
    if (highest < 3 * noise || highest < -lowest || highest > smoother->smoothing->fibre_mm)
        return false;
    for (size_t i = 0; i < curve->count; i++) {
        if (!smoother->counts[i] || miss[i] < 0.55F * highest)
            continue;
        if (!*budget || i < 2 || i + 2 >= curve->count || is_between_wires(smoother, i))
            return false;
        --*budget;
        smoother->counts[i] = false;
        curve->weight[i] = 0;
    }
    return true;
}

/* Returns the degree of a good fit, or 0. */
static int fit_window(Smoother *smoother)
{
    const Smoothing *smoothing = smoother->smoothing;
    size_t count = smoother->curve.count;
    size_t budget =
        count < 12 ? 0 : (size_t)fmin(FIBRE_LENGTH_MM / smoothing->spacing_mm, (double)count / 4);
    weigh_points(smoother);
    int degree;
    do {
        curve_fit(&smoother->curve);
        degree = degree_of(smoother);
        if (is_good_fit(smoother, degree))
            return degree;
    } while (set_fibre_aside(smoother, degree, &budget));
    return 0;
}

/* Adds the fit for the block from `begin` to `end`, fading out past its ends. */
static void blend_in(Smoother *smoother, int degree, ptrdiff_t begin, ptrdiff_t end)
{
    double fade = (double)(end - begin) / 4 + 0.5;
    for (size_t i = 0; i < smoother->curve.count; i++) {
        ptrdiff_t at = smoother->first + (ptrdiff_t)i;
        double inside = (double)(at - begin < end - 1 - at ? at - begin : end - 1 - at) + 0.5;
        double share = clamp(0.5 + inside / (2 * fade), 0, 1);
        if (share > 0) {
            smoother->sums[at] =
                vec2_step(smoother->sums[at], curve_point(&smoother->curve, degree, i), share);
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
    if (!curve_start(&smoother->curve, smoother->points + smoother->first,
                     (size_t)(last - smoother->first + 1)))
        return false;
    int degree = fit_window(smoother);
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
    smoother.smoothing = smoothing;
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
