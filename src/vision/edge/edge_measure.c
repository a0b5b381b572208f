#include "vision/edge/edge_measure.h"

#include "base/median.h"
#include "vision/edge/edge_fit.h"

/* A fit that leaves more room than this is behind a wire. */
#define TRUSTED_SLACK_PX 0.3F
/* A profile is not of a clean edge when its misfit passes both of these. */
#define CLEAN_MISFIT 0.07F
#define MISFIT_OVER_USUAL 3.0F
/* An edge that is this many times softer than the others is curled leather or a shadow. */
#define INDISTINCT 4.5F
/* How far inside the rough ring true leather can end. */
#define ROUGH_ERROR_PX 1.5F
enum { LEVEL_REACH = 8, LEVEL_STRIDE = 4, PREFETCH_SITES = 2 };

typedef struct {
    size_t count;
    EdgeProfile profiles[EDGE_STRETCH_SITES];
    float located[EDGE_STRETCH_SITES];
    float expected_gain[EDGE_STRETCH_SITES]; /* from the picture as a whole */
    EdgeLevels levels[EDGE_STRETCH_SITES];   /* each site's own, with the gain over that expected */
    EdgeFit fits[EDGE_STRETCH_SITES];
} Stretch;

static float expected_gain(const EdgeMeter *meter, const EdgeSite *site)
{
    if (site->has_behind)
        return (float)meter->exposure;
    Vec2 cell = cell_from_pixel(meter->view, site->at_px);
    return lighting_at(&meter->view->photo.lighting, (int)fmax(cell.x, 0), (int)cell.y) + 1e-6F;
}

static void take_profiles(const EdgeMeter *meter, const EdgeRing *ring, size_t first,
                          Stretch *stretch)
{
    EdgeSampling sampling = {.photo = &meter->view->photo.image,
                             .behind = meter->behind,
                             .tone = &meter->view->tone,
                             .width_px = fmax(ring->spacing_px, 2),
                             .reach_px = edge_fit_reach_px(meter->blur_px, meter->search_px)};
    for (size_t i = 0; i < stretch->count; i++) {
        const EdgeSite *site = &ring->sites.items[first + i];
        if (i + PREFETCH_SITES < stretch->count)
            edge_profile_prefetch(&sampling, site + PREFETCH_SITES);
        edge_profile_take(&sampling, site, &stretch->profiles[i]);
        stretch->levels[i].gain = stretch->expected_gain[i] = expected_gain(meter, site);
        stretch->located[i] =
            edge_locate(&stretch->profiles[i], meter->blur_px, &stretch->levels[i]);
        stretch->levels[i].gain /= stretch->expected_gain[i];
    }
}

/* Fibres, unknown wires and the far side of a small hole all take light away, and the far side of
 * thin leather adds some, so the true levels lie to one side of the median. */
static EdgeLevels levels_near(const Stretch *stretch, size_t middle, bool narrow)
{
    float darks[2 * LEVEL_REACH + 1], gains[2 * LEVEL_REACH + 1];
    size_t count = stretch->count < COUNT_OF(darks) ? stretch->count : COUNT_OF(darks);
    size_t first = (size_t)clamp((double)middle - LEVEL_REACH, 0, (double)(stretch->count - count));
    for (size_t i = 0; i < count; i++) {
        darks[i] = stretch->levels[first + i].dark;
        gains[i] = stretch->levels[first + i].gain;
    }
    float gain = quantile_of(gains, count, stretch->profiles[middle].has_behind ? 0.55 : 0.75);
    return (EdgeLevels){quantile_of(darks, count, 0.45), narrow && gain < 1 ? 1 : gain};
}

static void fit_edges(const EdgeMeter *meter, const EdgeRing *ring, Stretch *stretch)
{
    double radius_px = ring->spacing_px * (double)ring->sites.count / (2 * M_PI);
    bool narrow = radius_px < 1.5 * edge_fit_reach_px(meter->blur_px, 0);
    EdgeLevels shared = {0};
    for (size_t i = 0; i < stretch->count; i++) {
        if (i % LEVEL_STRIDE == 0)
            shared = levels_near(stretch, i + 1 < stretch->count ? i + 1 : i, narrow);
        EdgeLevels levels = {shared.dark, shared.gain * stretch->expected_gain[i]};
        stretch->fits[i] =
            edge_fit(&stretch->profiles[i], meter->blur_px, levels, stretch->located[i]);
    }
}

/* What a clean edge is like in one stretch. */
typedef struct {
    float misfit; /* sharpening, and a lens that is not Gaussian, give every edge some */
    float step;
} Clean;

static Clean clean_edge(const Stretch *stretch)
{
    float misfits[EDGE_STRETCH_SITES], steps[EDGE_STRETCH_SITES];
    for (size_t i = 0; i < stretch->count; i++) {
        misfits[i] = stretch->fits[i].misfit;
        steps[i] = stretch->fits[i].step;
    }
    return (Clean){
        fmaxf(CLEAN_MISFIT, MISFIT_OVER_USUAL * quantile_of(misfits, stretch->count, 0.3)),
        quantile_of(steps, stretch->count, 0.7)};
}

static EdgePoint point_from(const EdgeMeter *meter, const EdgeSite *site, EdgeFit fit, Clean clean)
{
    /* A wire that crosses the edge squarely can leave too little light to measure by. */
    if (!fit.found || fit.step < 0.25F * clean.step) {
        float anywhere = 2 * (float)meter->search_px;
        return (EdgePoint){.at = site->at_px, .slack = anywhere, .inward = anywhere};
    }
    float slack = fit.slack_px * fmaxf(1, clean.step / fit.step);
    EdgePoint point = {.at = vec2_step(site->at_px, site->to_light, fit.offset_px),
                       .trusted = slack < TRUSTED_SLACK_PX && fit.misfit < clean.misfit};
    point.slack = point.inward = hypotf(slack, fit.busy_px);
    if (fit.misfit >= clean.misfit) {
        point.slack = fmaxf(point.slack, fmaxf(0.5F, -fit.offset_px));
        point.inward = fmaxf(point.inward + 1, fit.offset_px + ROUGH_ERROR_PX);
    }
    return point;
}

void edge_measure_stretch(const EdgeMeter *meter, EdgeRing *ring, size_t first, size_t count)
{
    Stretch stretch;
    stretch.count = count;
    take_profiles(meter, ring, first, &stretch);
    fit_edges(meter, ring, &stretch);
    Clean clean = clean_edge(&stretch);
    for (size_t i = 0; i < count; i++) {
        EdgePoint *point = &ring->points.items[first + i];
        *point = point_from(meter, &ring->sites.items[first + i], stretch.fits[i], clean);
        point->measured = stretch.fits[i].found &&
                          edge_softness_px(&stretch.profiles[i], stretch.expected_gain[i]) <
                              INDISTINCT * fmax(meter->blur_px, 0.8);
    }
}
