#include "vision/finish/edge_window.h"

#define FIBRE_LENGTH_MM 2.6 /* the most of one window that fibres may cover */
/* The doubtful points of one window err together, so they count as no more than this many. */
#define DOUBTFUL_VOTES 3.0F
/* A higher degree is taken when it removes this much of the weighted squares. */
#define SIGNIFICANT 12.0F
/* A fit is good while no point misses by the first, and no RUN of them by the second on average. */
#define WORST_SIGMAS 4.0F
#define WORST_RUN_SIGMAS 1.6F
#define NOISE_SIGMAS 3.0F /* more than this is not noise */
#define FIBRE_FLANK 0.55F /* points above this share of a bump's height belong to it */
/* A bump is a corner when it stands out this far, and rises from its sides by under this share. */
#define CORNER_SIGMAS 5.0F
#define CORNER_RISE 0.3F
/* Each degree needs more points than this, or it would fit their noise. */
enum { PARABOLA_POINTS = 4, CUBIC_POINTS = 6 };
/* A shorter window cannot tell a fibre from the edge's own shape. */
enum { LEAST_FIBRE_WINDOW = 12, POINTS_A_FIBRE = 4, SIDE_POINTS = 4 };
/* A wire's dent lies this many sigmas inside the curve, is no deeper than this, and two points on
 * it has faded to this share. */
#define DENT_SIGMAS 2.0F
#define DEEPEST_DENT_MM 0.4F
#define DENT_SIDES 0.5F
/* The leather may stand out by this many sigmas of the fit. This much of that costs the tip's gap
 * little, and is not made up for. */
#define MARGIN_SIGMAS 2.0F
#define HARMLESS_MM 0.025F
/* This last part of the room behind a wire needs no margin: the tip's gap covers it. */
#define UNLIKELY_ROOM_MM 0.045F
#define WIDEST_MARGIN_MM 0.075F
/* A rough cut is fitted in short windows, whose variance says little. */
#define WIDEST_ROUGH_MARGIN_MM 0.015F
#define STOUT_SLACK_MM 0.13F
/* A bump of this height is left out even on a bend of under this radius. One of trusted points may
 * be half as high, on a radius twice as large. */
#define HARMLESS_BUMP_MM 0.075F
#define TIGHT_RADIUS_MM 12.0F
enum { POINTS_A_DENT = 8, RUN = 5, WIRE_REACH = 6, LONG_HIDDEN = 4, FEW_POINTS = 8 };

static void weigh_points(EdgeWindow *window)
{
    const EdgePoint *points = window->points;
    float noise = (float)window->smoothing->noise_mm, doubtful = 0;
    for (size_t i = 0; i < window->curve.count; i++) {
        window->counts[i] = points[i].trusted;
        window->dents[i] = false;
        doubtful += !points[i].trusted;
    }
    float vote = doubtful > DOUBTFUL_VOTES ? DOUBTFUL_VOTES / doubtful : 1;
    for (size_t i = 0; i < window->curve.count; i++)
        window->curve.weight[i] = (points[i].trusted ? 1 : vote) /
                                  (noise * noise + points[i].inward / 2 * points[i].inward / 2);
}

/* The lowest degree that the points call for, and that there are enough of them to support. */
static int degree_of(const EdgeWindow *window)
{
    const Curve *curve = &window->curve;
    size_t measured = 0;
    for (size_t i = 0; i < curve->count; i++)
        measured += window->points[i].measured;
    if (measured > CUBIC_POINTS && curve->gained[3] > SIGNIFICANT)
        return 3;
    return measured > PARABOLA_POINTS && curve->gained[2] > SIGNIFICANT / 2 ? 2 : 1;
}

/* The radius of the fit round the leather at point i, or INFINITY where it is straight or hollow.
 */
static float convex_radius_mm(const Curve *curve, int degree, size_t i)
{
    if (degree != 2 && degree != 3)
        return INFINITY;
    size_t middle = (size_t)clamp((double)i, 1, (double)curve->count - 2);
    float slopes[2], half_mm = (float)vec2_length(curve->along);
    for (size_t k = 0; k < 2; k++) {
        size_t from = middle + k - 1, to = middle + k;
        slopes[k] = (curve->height[to] - curve->miss[degree][to] - curve->height[from] +
                     curve->miss[degree][from]) /
                    (half_mm * (curve->x[to] - curve->x[from]));
    }
    float turn = slopes[0] - slopes[1];
    return turn > 0 ? half_mm * (curve->x[middle + 1] - curve->x[middle - 1]) / 2 / turn : INFINITY;
}

/* On a tight bend, a fibre cannot be told from a blunt corner, so less of it is left out. */
static bool may_be_a_corner(const EdgeWindow *window, int degree, size_t i)
{
    float miss = window->curve.miss[degree][i];
    if (window->points[i].trusted)
        return miss > HARMLESS_BUMP_MM / 2 &&
               convex_radius_mm(&window->curve, degree, i) < 2 * TIGHT_RADIUS_MM;
    return miss - window->points[i].slack / 4 > HARMLESS_BUMP_MM &&
           !edge_point_behind_wire(&window->points[i]) &&
           convex_radius_mm(&window->curve, degree, i) < TIGHT_RADIUS_MM;
}

static bool is_good_fit(const EdgeWindow *window, int degree)
{
    const Curve *curve = &window->curve;
    float noise = (float)window->smoothing->noise_mm, run = 0, scaled[CURVE_POINTS];
    for (size_t i = 0; i < curve->count; i++) {
        const EdgePoint *point = &window->points[i];
        float miss = curve->miss[degree][i];
        float inward = point->trusted ? (float)window->smoothing->fibre_mm : point->inward;
        /* A profile may not reach across a stout wire, which leaves its slack too short. */
        inward *= edge_point_behind_wire(point) && inward > STOUT_SLACK_MM ? 2 : 1;
        scaled[i] = window->counts[i] ? miss * sqrtf(curve->weight[i]) : 0;
        run += scaled[i] - (i >= RUN ? scaled[i - RUN] : 0);
        if (fabsf(scaled[i]) > WORST_SIGMAS || fabsf(run) > WORST_RUN_SIGMAS * RUN)
            return false;
        if (!window->counts[i] && !window->dents[i] &&
            (miss > inward + NOISE_SIGMAS * noise ||
             -miss > (point->wired ? 2.0F : 1) * point->slack + NOISE_SIGMAS * noise))
            return false;
        if (!window->counts[i] && may_be_a_corner(window, degree, i))
            return false;
    }
    return true;
}

/* Whether wires hide the edge on both sides of point i of the curve, or much of it on one. */
static bool is_between_wires(const EdgeWindow *window, size_t i)
{
    const EdgePoint *points = window->points;
    int before = 0, after = 0;
    for (size_t j = i > WIRE_REACH ? i - WIRE_REACH : 0;
         j <= i + WIRE_REACH && j < window->curve.count; j++)
        if (edge_point_behind_wire(&points[j]))
            ++*(j < i ? &before : &after);
    return (before && after) || before + after >= LONG_HIDDEN;
}

/* Sets aside the points that stand out furthest, if they could be a fibre: few, and with trusted
 * edge beyond them on both sides. */
static bool set_fibre_aside(EdgeWindow *window, int degree, size_t *budget)
{
    Curve *curve = &window->curve;
    const float *miss = curve->miss[degree];
    float highest = 0, lowest = 0,
          noise = (float)fmax(window->smoothing->noise_mm, window->smoothing->waver_mm);
    for (size_t i = 0; i < curve->count; i++) {
        highest = window->counts[i] && miss[i] > highest ? miss[i] : highest;
        lowest = window->counts[i] && miss[i] < lowest ? miss[i] : lowest;
    }
    if (highest < NOISE_SIGMAS * noise || highest < -lowest ||
        highest > window->smoothing->fibre_mm)
        return false;
    for (size_t i = 0; i < curve->count; i++) {
        if (!window->counts[i] || miss[i] < FIBRE_FLANK * highest)
            continue;
        if (!*budget || i < 2 || i + 2 >= curve->count || is_between_wires(window, i))
            return false;
        --*budget;
        window->counts[i] = false;
        curve->weight[i] = 0;
    }
    return true;
}

/* 0 past the window's ends. */
static float depth_at(const EdgeWindow *window, int degree, size_t i)
{
    return i < window->curve.count ? -window->curve.miss[degree][i] : 0;
}

/* Where wires cross, a point or two may be measured well inside the leather. Sets the deepest aside
 * if it is such a one. Were the dent real, the tip would only keep further off. */
static bool set_dent_aside(EdgeWindow *window, int degree, size_t *budget)
{
    Curve *curve = &window->curve;
    const float *miss = curve->miss[degree];
    size_t deepest = 0;
    float most = 0, noise = (float)window->smoothing->noise_mm;
    for (size_t i = 0; i < curve->count; i++) {
        float sigmas = -miss[i] / (noise + window->points[i].slack / 2);
        if (!window->dents[i] && sigmas > most) {
            most = sigmas;
            deepest = i;
        }
    }
    if (!*budget || most < DENT_SIGMAS ||
        (window->points[deepest].trusted && !window->points[deepest].wired) ||
        -miss[deepest] < DENT_SIGMAS * window->smoothing->waver_mm ||
        -miss[deepest] > DEEPEST_DENT_MM || !deepest || deepest + 1 == curve->count ||
        fmaxf(depth_at(window, degree, deepest - 2), depth_at(window, degree, deepest + 2)) >
            DENT_SIDES * -miss[deepest])
        return false;
    --*budget;
    window->dents[deepest] = true;
    window->counts[deepest] = false;
    curve->weight[deepest] = 0;
    return true;
}

/* How far point i stands outside the edge on one side of it, were that to go straight on. */
static float rise_over_side(const EdgeWindow *window, size_t i, int direction)
{
    const Curve *curve = &window->curve;
    size_t near = i, far = i;
    int counted = 0;
    for (size_t j = i; j < curve->count && counted < SIDE_POINTS; j += (size_t)direction)
        if (window->counts[j]) {
            near = counted++ ? near : j;
            far = j;
        }
    if (counted < 2)
        return 0;
    float slope =
        (curve->height[near] - curve->height[far]) / (curve->x[near] - curve->x[far] + 1e-9F);
    return curve->height[i] - curve->height[near] - slope * (curve->x[i] - curve->x[near]);
}

/* The tip of a shallow corner also stands outside a smooth curve. But it lies on both of its sides,
 * where a fibre rises from them. */
static bool cuts_a_corner(const EdgeWindow *window, int degree)
{
    const float *miss = window->curve.miss[degree];
    const EdgePoint *points = window->points;
    size_t peak = 0;
    float highest = 0;
    for (size_t i = 0; i < window->curve.count; i++)
        if (!window->counts[i] && !edge_point_behind_wire(&points[i]) &&
            miss[i] - points[i].slack / 2 > highest) {
            highest = miss[i] - points[i].slack / 2;
            peak = i;
        }
    return highest > CORNER_SIGMAS * window->smoothing->noise_mm &&
           fmaxf(rise_over_side(window, peak, -1), rise_over_side(window, peak, 1)) <
               CORNER_RISE * miss[peak];
}

int edge_window_fit(EdgeWindow *window)
{
    const Smoothing *smoothing = window->smoothing;
    size_t count = window->curve.count;
    size_t budget =
        count < LEAST_FIBRE_WINDOW
            ? 0
            : (size_t)fmin(FIBRE_LENGTH_MM / smoothing->spacing_mm, (double)count / POINTS_A_FIBRE);
    size_t dents = count / POINTS_A_DENT;
    weigh_points(window);
    int degree;
    do {
        curve_fit(&window->curve);
        degree = degree_of(window);
        if (is_good_fit(window, degree))
            return cuts_a_corner(window, degree) ? 0 : degree;
    } while (set_fibre_aside(window, degree, &budget) || set_dent_aside(window, degree, &dents));
    return 0;
}

double edge_window_margin_mm(const EdgeWindow *window, int degree, size_t i)
{
    /* The true edge may well bend by one degree more than the points could show, unless they are so
     * few that it has no room to. */
    bool bends = degree < CURVE_DEGREES - 1 && window->curve.count > FEW_POINTS;
    float variance = window->curve.variance[degree + bends][i];
    if (variance < HARMLESS_MM * HARMLESS_MM / (MARGIN_SIGMAS * MARGIN_SIGMAS))
        return 0;
    float widest = window->smoothing->rough ? WIDEST_ROUGH_MARGIN_MM : WIDEST_MARGIN_MM;
    float room = window->curve.miss[degree][i] + window->points[i].slack;
    room -= edge_point_behind_wire(&window->points[i]) ? UNLIKELY_ROOM_MM : 0;
    return clamp(fminf(MARGIN_SIGMAS * sqrtf(variance), room) - HARMLESS_MM, 0, widest);
}
