#include "vision/edge/edge_window.h"

#define FIBRE_LENGTH_MM 2.6
/* The doubtful points of one window err together, so they count as no more than this many. */
#define DOUBTFUL_VOTES 3.0F
/* A higher degree is taken when it removes this much of the weighted squares. */
#define SIGNIFICANT 12.0F
enum { RUN = 5, WIRE_REACH = 6 };

static void weigh_points(EdgeWindow *window)
{
    const EdgePoint *points = window->points;
    float noise = (float)window->smoothing->noise_mm, doubtful = 0;
    for (size_t i = 0; i < window->curve.count; i++) {
        window->counts[i] = points[i].trusted;
        doubtful += !points[i].trusted;
    }
    float vote = doubtful > DOUBTFUL_VOTES ? DOUBTFUL_VOTES / doubtful : 1;
    for (size_t i = 0; i < window->curve.count; i++)
        window->curve.weight[i] = (points[i].trusted ? 1 : vote) /
                                  (noise * noise + 0.25F * points[i].inward * points[i].inward);
}

/* The lowest degree that the points call for, and that there are enough of them to support. */
static int degree_of(const EdgeWindow *window)
{
    const Curve *curve = &window->curve;
    size_t measured = 0;
    for (size_t i = 0; i < curve->count; i++)
        measured += window->points[i].measured;
    if (measured > 6 && curve->gained[3] > SIGNIFICANT)
        return 3;
    return measured > 4 && curve->gained[2] > SIGNIFICANT / 2 ? 2 : 1;
}

static bool is_good_fit(const EdgeWindow *window, int degree)
{
    const Curve *curve = &window->curve;
    float noise = (float)window->smoothing->noise_mm, run = 0, scaled[CURVE_POINTS];
    for (size_t i = 0; i < curve->count; i++) {
        const EdgePoint *point = &window->points[i];
        float miss = curve->miss[degree][i];
        float inward = point->trusted ? (float)window->smoothing->fibre_mm : point->inward;
        scaled[i] = window->counts[i] ? miss * sqrtf(curve->weight[i]) : 0;
        run += scaled[i] - (i >= RUN ? scaled[i - RUN] : 0);
        if (fabsf(scaled[i]) > 4 || fabsf(run) > 1.6F * RUN)
            return false;
        if (!window->counts[i] && (miss > inward + 3 * noise || -miss > point->slack + 3 * noise))
            return false;
    }
    return true;
}

static bool is_behind_wire(const EdgePoint *point)
{
    return !point->trusted && point->inward <= point->slack;
}

/* Whether wires hide the edge on both sides of point i of the curve. */
static bool is_between_wires(const EdgeWindow *window, size_t i)
{
    const EdgePoint *points = window->points;
    bool before = false, after = false;
    for (size_t j = i > WIRE_REACH ? i - WIRE_REACH : 0;
         j <= i + WIRE_REACH && j < window->curve.count; j++)
        if (is_behind_wire(&points[j]))
            *(j < i ? &before : &after) = true;
    return before && after;
}

/* Sets aside the points that stand out furthest, if they could be a fibre: few, and with trusted
 * edge beyond them on both sides. */
static bool set_fibre_aside(EdgeWindow *window, int degree, size_t *budget)
{
    Curve *curve = &window->curve;
    const float *miss = curve->miss[degree];
    float highest = 0, lowest = 0, noise = (float)window->smoothing->noise_mm;
    for (size_t i = 0; i < curve->count; i++) {
        highest = window->counts[i] && miss[i] > highest ? miss[i] : highest;
        lowest = window->counts[i] && miss[i] < lowest ? miss[i] : lowest;
    }
    if (highest < 3 * noise || highest < -lowest || highest > window->smoothing->fibre_mm)
        return false;
    for (size_t i = 0; i < curve->count; i++) {
        if (!window->counts[i] || miss[i] < 0.55F * highest)
            continue;
        if (!*budget || i < 2 || i + 2 >= curve->count || is_between_wires(window, i))
            return false;
        --*budget;
        window->counts[i] = false;
        curve->weight[i] = 0;
    }
    return true;
}

/* How far point i stands outside the edge on one side of it, were that to go straight on. */
static float rise_over_side(const EdgeWindow *window, size_t i, int direction)
{
    const Curve *curve = &window->curve;
    size_t near = i, far = i;
    int counted = 0;
    for (size_t j = i; j < curve->count && counted < 4; j += (size_t)direction)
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
        if (!window->counts[i] && !is_behind_wire(&points[i]) &&
            miss[i] - points[i].slack / 2 > highest) {
            highest = miss[i] - points[i].slack / 2;
            peak = i;
        }
    return highest > 5 * window->smoothing->noise_mm &&
           fmaxf(rise_over_side(window, peak, -1), rise_over_side(window, peak, 1)) <
               0.3F * miss[peak];
}

int edge_window_fit(EdgeWindow *window)
{
    const Smoothing *smoothing = window->smoothing;
    size_t count = window->curve.count;
    size_t budget =
        count < 12 ? 0 : (size_t)fmin(FIBRE_LENGTH_MM / smoothing->spacing_mm, (double)count / 4);
    weigh_points(window);
    int degree;
    do {
        curve_fit(&window->curve);
        degree = degree_of(window);
        if (is_good_fit(window, degree))
            return cuts_a_corner(window, degree) ? 0 : degree;
    } while (set_fibre_aside(window, degree, &budget));
    return 0;
}
