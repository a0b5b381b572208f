#include "vision/edge/edge_spread.h"

#include "geometry/least_squares.h"

/* A narrower wall changes an edge's shape by less than its noise, however bright it is. */
#define NO_WALL_PX 0.4F
/* A fit that misses by more than this share of the step, rms, met a fibre or a corner. */
#define CLEAN_MISFIT 0.03F
#define PIXEL_VARIANCE (1.0F / 12)
/* Sigma stays between these multiples of the typical one, however few the samples. */
#define SHARPEST 0.5
#define SOFTEST 2.0
/* Each term is held to zero, and the rise to a Gaussian's, with the weight of this many samples. */
#define TERM_PRIOR 0.1
#define RISE_PRIOR 2.0F
enum { LEAST_PLAIN_EDGES = 12, FIT_ROUNDS = 3 };

typedef struct {
    const EdgeSample *sample;
    float edge, sigma; /* in samples */
    double factors[SPREAD_TERMS];
    double excess; /* of its variance over the typical one, as a share of that */
} PlainEdge;

typedef ARRAY(PlainEdge) PlainEdges;

static void factors_at(const EdgeSpread *spread, const EdgeSite *site, double *factors)
{
    Vec2 out =
        vec2_scale(vec2_sub(site->at_px, spread->centre_px), 1 / vec2_length(spread->centre_px));
    Vec2 normal = site->to_light;
    double far = vec2_dot(out, out), radial = vec2_dot(out, normal);
    double level = normal.x * normal.x - normal.y * normal.y, slanted = 2 * normal.x * normal.y;
    const double all[SPREAD_TERMS] = {
        1, out.x, out.y, far, level, slanted, far * level, far * slanted, radial * radial};
    for (int i = 0; i < SPREAD_TERMS; i++)
        factors[i] = all[i];
}

static double excess_of(const double *terms, const double *factors)
{
    double excess = 0;
    for (int i = 0; i < SPREAD_TERMS; i++)
        excess += terms[i] * factors[i];
    return excess;
}

double edge_spread_px(const EdgeSpread *spread, const EdgeSite *site)
{
    double factors[SPREAD_TERMS];
    factors_at(spread, site, factors);
    return spread->typical_px * sqrt(clamp(1 + excess_of(spread->terms, factors),
                                           SHARPEST * SHARPEST, SOFTEST * SOFTEST));
}

float edge_spread_sigma(const EdgeSpread *spread, const EdgeSample *sample)
{
    float lens = (float)edge_spread_px(spread, &sample->site) / sample->profile.px_per_sample;
    return sqrtf(lens * lens + sample->profile.added_blur + PIXEL_VARIANCE);
}

/* Gauss-Newton on the edge's place and width. Returns the rms misfit. */
static float fit_plain(const EdgeSpread *spread, PlainEdge *plain)
{
    const EdgeProfile *profile = &plain->sample->profile;
    float squares = 0;
    for (int round = 0; round < FIT_ROUNDS; round++) {
        float by_place = 1e-6F, by_width = 1e-6F, place_pull = 0, width_pull = 0;
        squares = 0;
        for (int i = 0; i < profile->count; i++) {
            float sigmas = ((float)i - plain->edge) / plain->sigma, slope;
            float miss =
                profile->photo[i] - profile->behind[i] * edge_spread_rise(spread, sigmas, &slope);
            by_place += slope * slope;
            by_width += slope * slope * sigmas * sigmas;
            place_pull += miss * slope;
            width_pull += miss * slope * sigmas;
            squares += miss * miss;
        }
        plain->edge -= plain->sigma * (float)clamp(place_pull / by_place, -1, 1);
        plain->sigma *= 1 - (float)clamp(width_pull / by_width, -0.5, 0.3);
    }
    return sqrtf(squares / (float)profile->count);
}

static PlainEdges plain_edges(const EdgeSpread *spread, const EdgeSamples *samples)
{
    PlainEdges plains = {0};
    for (size_t i = 0; i < samples->count; i++) {
        const EdgeSample *sample = &samples->items[i];
        if (sample->site.wall_px > NO_WALL_PX)
            continue;
        PlainEdge plain = {
            .sample = sample, .edge = sample->middle, .sigma = edge_spread_sigma(spread, sample)};
        if (!(fit_plain(spread, &plain) < CLEAN_MISFIT))
            continue;
        double lens = plain.sigma * plain.sigma - sample->profile.added_blur - PIXEL_VARIANCE;
        plain.excess = lens * pow(sample->profile.px_per_sample / spread->typical_px, 2) - 1;
        factors_at(spread, &sample->site, plain.factors);
        if (plain.excess < SOFTEST * SOFTEST)
            ARRAY_PUSH(&plains, plain);
    }
    return plains;
}

static void term_residuals(const void *context, size_t group, const double *terms,
                           const double *own, double *out)
{
    (void)group, (void)own;
    const PlainEdges *plains = context;
    for (size_t i = 0; i < plains->count; i++) {
        const PlainEdge *plain = &plains->items[i];
        out[i] = sqrtf(plain->sample->clarity) * (excess_of(terms, plain->factors) - plain->excess);
    }
    for (size_t i = 0; i < SPREAD_TERMS; i++)
        out[plains->count + i] = i ? sqrt(TERM_PRIOR) * terms[i] : 0;
}

static void learn_rise(EdgeSpread *spread, const PlainEdges *plains)
{
    float misses[SPREAD_STEPS + 1] = {0}, weights[SPREAD_STEPS + 1] = {0};
    for (size_t k = 0; k < plains->count; k++) {
        const PlainEdge *plain = &plains->items[k];
        const EdgeProfile *profile = &plain->sample->profile;
        for (int i = 0; i < profile->count; i++) {
            float sigmas = ((float)i - plain->edge) / plain->sigma, slope;
            long step = lrintf((sigmas + SPREAD_SIGMAS) * SPREAD_STEPS_A_SIGMA);
            if (step <= 0 || step >= SPREAD_STEPS)
                continue;
            float open = profile->behind[i] * edge_spread_rise(spread, sigmas, &slope);
            misses[step] += plain->sample->clarity * (profile->photo[i] - open);
            weights[step] += plain->sample->clarity;
        }
    }
    for (int step = 1; step < SPREAD_STEPS; step++)
        spread->rise[step] +=
            (misses[step - 1] + 2 * misses[step] + misses[step + 1]) /
            (weights[step - 1] + 2 * weights[step] + weights[step + 1] + RISE_PRIOR);
}

EdgeSpread edge_spread_learn(const EdgeSamples *samples, Vec2 centre_px, double typical_px)
{
    EdgeSpread spread = {.centre_px = centre_px, .typical_px = typical_px};
    for (int step = 0; step <= SPREAD_STEPS; step++)
        spread.rise[step] =
            (float)erfc((SPREAD_SIGMAS - (double)step / SPREAD_STEPS_A_SIGMA) / M_SQRT2) / 2;
    PlainEdges plains = plain_edges(&spread, samples);
    LeastSquares problem = {.shared_count = SPREAD_TERMS,
                            .group_count = 1,
                            .rows = plains.count + SPREAD_TERMS,
                            .residuals = term_residuals,
                            .context = &plains};
    EdgeSpread learnt = spread;
    if (plains.count >= LEAST_PLAIN_EDGES &&
        !isnan(least_squares_solve(&problem, learnt.terms, NULL))) {
        learn_rise(&learnt, &plains);
        spread = learnt;
    }
    ARRAY_FREE(&plains);
    return spread;
}
