#include "vision/edge/edge_wall.h"

/* The trials run from black up to 0.7 of the table's light; a brighter wall passes for table. */
#define TRIAL_STEP 0.1F
#define NARROWEST_PX 0.7F
/* What the sensor's noise and the learnt shape leave unexplained, as a share of the step. */
#define LEAST_MISFIT 0.008F
/* How far the blur at one place may be from the learnt one, as a share of it. */
#define BLUR_DOUBT 0.06F
/* Samples share the errors of the learnt shape, so any number of them weighs no more than this
 * many without noise. */
#define INDEPENDENT_SAMPLES 4.0F
/* How far a brightness is expected to lie from that of the level above; the last as a share. */
#define PHOTO_DOUBT 0.3F
#define PATCH_DOUBT 0.1F
#define PLACE_DOUBT 0.01F
#define PLACE_UNEVENNESS 0.2F
/* The edge has found its place when it moves by less than this share of the blur. */
#define SETTLED 0.15F
/* Costs beyond this grow only slowly, so that one odd sample cannot outvote its neighbours. */
#define ODD_COST 60.0F
enum { MOST_ROUNDS = 4, TAIL_SIGMAS = 3 };

Vec2 edge_wall_drop_px(const TableView *view, Vec2 pixel)
{
    if (!view->model.knows_height)
        return vec2(0, 0);
    double top_mm = view->settings->table.support_height_mm + view->settings->material.thickness_mm;
    return vec2_sub(pixel, pixel_from_table(&view->model, leather_from_pixel(view, pixel), top_mm));
}

float edge_wall_px(Vec2 drop_px, Vec2 to_light)
{
    return (float)clamp(vec2_dot(drop_px, to_light), 0, WIDEST_WALL_PX);
}

/* The squares that a wall this bright leaves, once the edge has moved and the blur has given way as
 * far as each may. `shift` carries the edge's move from one trial to the next. */
static float squares_left(const EdgeSpread *spread, const EdgeSample *sample, float sigma,
                          float light, float *shift)
{
    const EdgeProfile *profile = &sample->profile;
    float edge = sample->middle + light * profile->wall + *shift;
    float squares = 0, place = 1e-6F, both = 0, place_pull = 0, width_pull = 0;
    float width = LEAST_MISFIT * LEAST_MISFIT / (BLUR_DOUBT * BLUR_DOUBT);
    float reach = profile->wall + TAIL_SIGMAS * sigma;
    int last = (int)clamp(sample->middle + reach, 0, profile->count - 1);
    for (int i = (int)clamp(sample->middle - reach + 1, 0, last); i <= last; i++) {
        float past_foot = ((float)i - edge) / sigma, past_top = past_foot + profile->wall / sigma;
        float foot_slope, top_slope, foot_step = profile->behind[i] - light;
        float miss = profile->photo[i] - light * edge_spread_rise(spread, past_top, &top_slope) -
                     foot_step * edge_spread_rise(spread, past_foot, &foot_slope);
        float by_place = light * top_slope + foot_step * foot_slope;
        float by_width = light * top_slope * past_top + foot_step * foot_slope * past_foot;
        squares += miss * miss;
        place += by_place * by_place;
        width += by_width * by_width;
        both += by_place * by_width;
        place_pull += miss * by_place;
        width_pull += miss * by_width;
    }
    *shift -= sigma * (float)clamp(place_pull / place, -0.5, 0.5);
    width_pull -= both * place_pull / place;
    return squares - place_pull * place_pull / place -
           width_pull * width_pull / (width - both * both / place);
}

WallEvidence edge_wall_evidence(const EdgeSpread *spread, const EdgeSample *sample)
{
    WallEvidence evidence = {0};
    if (sample->site.wall_px < NARROWEST_PX)
        return evidence;
    float sigma = edge_spread_sigma(spread, sample), shift = 0, least = INFINITY;
    for (int trial = 0; trial < WALL_TRIALS; trial++) {
        float light = TRIAL_STEP * (float)trial * sample->table_light;
        float before = INFINITY;
        for (int round = 0; round < MOST_ROUNDS && fabsf(shift - before) > SETTLED * sigma;
             round++) {
            before = shift;
            evidence.costs[trial] = squares_left(spread, sample, sigma, light, &shift);
        }
        least = fminf(least, evidence.costs[trial]);
    }
    /* What no brightness explains, such as a fibre or a corner, counts as noise. */
    float variance = LEAST_MISFIT * LEAST_MISFIT +
                     fmaxf(least, 0) / (sample->profile.wall + TAIL_SIGMAS * sigma);
    evidence.samples = sample->clarity * LEAST_MISFIT * LEAST_MISFIT / variance;
    for (int trial = 0; trial < WALL_TRIALS; trial++)
        evidence.costs[trial] = sample->clarity * ODD_COST *
                                log1pf((evidence.costs[trial] - least) / variance / ODD_COST);
    return evidence;
}

void edge_wall_add(WallEvidence *sum, const WallEvidence *more, float weight)
{
    sum->samples += weight * more->samples;
    for (int trial = 0; trial < WALL_TRIALS; trial++)
        sum->costs[trial] += weight * more->costs[trial];
}

static float likeliest(const WallEvidence *evidence, float expected, float doubt)
{
    float costs[WALL_TRIALS], weight = 1 / (1 + evidence->samples / INDEPENDENT_SAMPLES);
    int best = 0;
    for (int trial = 0; trial < WALL_TRIALS; trial++) {
        float surprise = (TRIAL_STEP * (float)trial - expected) / doubt;
        costs[trial] = weight * evidence->costs[trial] + surprise * surprise;
        best = costs[trial] < costs[best] ? trial : best;
    }
    /* The lowest point of the parabola through three trials. */
    int middle = (int)clamp(best, 1, WALL_TRIALS - 2);
    float bend = costs[middle - 1] - 2 * costs[middle] + costs[middle + 1];
    float trial = bend > 0 ? (float)middle + (costs[middle - 1] - costs[middle + 1]) / (2 * bend)
                           : (float)best;
    return TRIAL_STEP * (float)clamp(trial, fmax(best - 1, 0), fmin(best + 1, WALL_TRIALS - 1));
}

float edge_wall_of_photo(const WallEvidence *evidence)
{
    return likeliest(evidence, 0, PHOTO_DOUBT);
}

float edge_wall_of_patch(const WallEvidence *evidence, float of_photo)
{
    return likeliest(evidence, of_photo, PATCH_DOUBT);
}

float edge_wall_of_place(const WallEvidence *evidence, float of_patch)
{
    return likeliest(evidence, of_patch, PLACE_DOUBT + PLACE_UNEVENNESS * of_patch);
}
