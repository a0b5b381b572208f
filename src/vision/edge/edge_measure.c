#include "vision/edge/edge_measure.h"

#include "base/median.h"
#include "vision/edge/edge_fit.h"

/* A fit that leaves more room than this is behind a wire. */
#define TRUSTED_SLACK_PX 0.3F
/* A profile is not of a clean edge when its misfit passes both of these. */
#define CLEAN_MISFIT 0.07F
#define MISFIT_OVER_USUAL 3.0F
#define NEVER_CLEAN_MISFIT 0.25F
/* An edge that is this many times softer than the others is curled leather or a shadow. */
#define INDISTINCT 4.5F
/* Where two wires cross behind an edge, one profile cannot describe them. This much misfit beside a
 * wire doubles the error. */
#define CROSSING_MISFIT 0.025F
/* A crossing leaves less than this share of a clean step, and costs this much if it leaves none. */
#define CROSSED_STEP 0.85F
#define CROSSING_PX 4.0F
#define JAG_PX 1.2F /* the error of a site next to a stout wire */
/* Wires that add less error than this are too far off to mislead a fit. */
#define WIRED_PX 0.08F
/* A wire that adds this much lies at the edge, and may darken the second beyond it by blur alone.
 */
#define CLOSE_WIRE_PX 0.1F
#define TWIN_ERROR_PX 1.0F
/* A site tries its own gain when that differs from its neighbours' by this share. Its edge is then
 * less certain by this much for the whole of the light. */
#define OTHER_GAIN 0.1F
#define HOLE_MISFIT_PX 3.0F
/* A small hole that passes less than this share of the light is stained. */
#define STAINED_GAIN 0.8F
#define GAIN_DOUBT_PX 1.5F
/* What spoils a fit mostly takes light away, so the leather ends at most this far outside it. A
 * wall that turns or ends may add this share of its light. */
#define MISFIT_SLACK_PX 0.5F
#define WALL_SLACK 0.35F
/* How far inside the rough ring true leather can end. */
#define ROUGH_ERROR_PX 1.5F
/* No edge looks sharper than this in a profile. */
#define SHARPEST_PX 0.8
/* Where the true levels lie among their neighbours'; the last without a picture of the wires. */
#define DARK_QUANTILE 0.45
#define GAIN_QUANTILE 0.55
#define BLIND_GAIN_QUANTILE 0.75
/* Where a clean edge lies among a stretch's: wires spoil well under two thirds of them. */
#define CLEAN_QUANTILE 0.3
#define OPEN_QUANTILE 0.7
/* Less than this share of a clean step is too little light to measure by. */
#define LEAST_STEP 0.25F
/* In a ring of a smaller radius, counted in a profile's reach, the far side dims the open level. */
#define NARROW_REACHES 1.5
enum { LEVEL_REACH = 8, LEVEL_STRIDE = 4, PREFETCH_SITES = 2, GRAIN_APART = 3 };

typedef struct {
    size_t count;
    EdgeProfile profiles[EDGE_STRETCH_SITES];
    Sharpened ready[EDGE_STRETCH_SITES];
    float located[EDGE_STRETCH_SITES], blur_px[EDGE_STRETCH_SITES];
    float expected_gain[EDGE_STRETCH_SITES]; /* from the picture as a whole */
    EdgeLevels levels[EDGE_STRETCH_SITES];   /* each site's own, with the gain over that expected */
    EdgeFit fits[EDGE_STRETCH_SITES];
} Stretch;

static float expected_gain(const EdgeMeter *meter, const EdgeSite *site)
{
    const TableView *view = meter->view;
    Vec2 cell = cell_from_pixel(view, site->at_px);
    if (site->has_behind && !table_has_empty(view))
        return 1;
    const Lighting *light = site->has_behind ? &view->gain : &view->photo.lighting;
    return lighting_at(light, (int)fmax(cell.x, 0), (int)cell.y) + 1e-6F;
}

EdgeSampling edge_sampling(const EdgeMeter *meter, const EdgeRing *ring)
{
    return (EdgeSampling){.photo = &meter->view->photo.image,
                          .behind = meter->behind,
                          .tone = &meter->view->tone,
                          .veil = meter->veil,
                          .width_px = fmax(ring->spacing_px, 2),
                          .reach_px = edge_fit_reach_px(meter->blur_px, meter->search_px)};
}

static void take_profiles(const EdgeMeter *meter, const EdgeRing *ring, size_t first,
                          Stretch *stretch)
{
    EdgeSampling sampling = edge_sampling(meter, ring);
    for (size_t i = 0; i < stretch->count; i++) {
        const EdgeSite *site = &ring->sites.items[first + i];
        if (i % PREFETCH_SITES == 0 && i + 2 * PREFETCH_SITES < stretch->count)
            edge_profile_prefetch(&sampling, site + 2 * PREFETCH_SITES);
        edge_profile_take(&sampling, site, &stretch->profiles[i]);
        bool as_before = i % EDGE_LIGHT_STRIDE && site->has_behind == site[-1].has_behind;
        stretch->levels[i].gain = stretch->expected_gain[i] =
            as_before ? stretch->expected_gain[i - 1] : expected_gain(meter, site);
        stretch->blur_px[i] = site->blur_px;
        stretch->located[i] =
            edge_locate(&stretch->profiles[i], site->blur_px, &stretch->levels[i]);
        stretch->levels[i].gain /= stretch->expected_gain[i];
        edge_fit_ready(&stretch->profiles[i], site->blur_px, stretch->located[i],
                       &stretch->ready[i]);
    }
    kernel_deblur(stretch->ready, stretch->count);
}

/* Fibres, unknown wires and the far side of a small hole all take light away, and the far side of
 * thin leather adds some, so the true levels lie to one side of the median. */
static EdgeLevels levels_near(const Stretch *stretch, size_t middle)
{
    float darks[2 * LEVEL_REACH + 1], gains[2 * LEVEL_REACH + 1];
    size_t count = stretch->count < COUNT_OF(darks) ? stretch->count : COUNT_OF(darks);
    size_t first = (size_t)clamp((double)middle - LEVEL_REACH, 0, (double)(stretch->count - count));
    for (size_t i = 0; i < count; i++) {
        darks[i] = stretch->levels[first + i].dark;
        gains[i] = stretch->levels[first + i].gain;
    }
    float gain = quantile_of(
        gains, count, stretch->profiles[middle].has_behind ? GAIN_QUANTILE : BLIND_GAIN_QUANTILE);
    return (EdgeLevels){.dark = quantile_of(darks, count, DARK_QUANTILE), .gain = gain};
}

/* Under room light, the leather's grain shows. */
static float grain_of(const Stretch *stretch)
{
    float changes[EDGE_STRETCH_SITES];
    size_t count = 0;
    for (size_t i = GRAIN_APART; i < stretch->count; i += 2)
        changes[count++] = fabsf(stretch->levels[i].dark - stretch->levels[i - GRAIN_APART].dark);
    /* For normal noise, the median difference is about one sigma. */
    return quantile_of(changes, count, 0.5);
}

/* Where a stain's border meets the edge, the neighbours' gain is not this site's, and even its own
 * may not hold right at the edge. */
static EdgeFit fit_site(const Stretch *stretch, size_t i, EdgeLevels levels)
{
    const Sharpened *ready = &stretch->ready[i];
    EdgeFit fit = edge_fit(ready, stretch->blur_px[i], levels, stretch->located[i]);
    float own = stretch->levels[i].gain * stretch->expected_gain[i];
    if (fabsf(own - levels.gain) < OTHER_GAIN * levels.gain || own < DARKEST_STAIN * levels.gain)
        return fit;
    float change = fabsf(own - levels.gain) / fmaxf(own, levels.gain);
    levels.gain = own;
    EdgeFit other = edge_fit(ready, stretch->blur_px[i], levels, stretch->located[i]);
    if (!other.found || (fit.found && other.misfit > fit.misfit / 2))
        return fit;
    other.busy_px = hypotf(other.busy_px, GAIN_DOUBT_PX * change);
    return other;
}

/* A small hole has no level of open table to read. Its gain is the expected one, unless its middle
 * is much dimmer than blur explains, and so is stained. */
static float hole_gain(const Stretch *stretch, double radius_px)
{
    float peaks[EDGE_STRETCH_SITES];
    for (size_t i = 0; i < stretch->count; i++)
        peaks[i] = edge_peak_gain(&stretch->profiles[i]) / stretch->expected_gain[i];
    double blurred = 1 - exp(-pow(radius_px / (2 * stretch->blur_px[0]), 2));
    float gain = quantile_of(peaks, stretch->count, BLIND_GAIN_QUANTILE) / (float)blurred;
    return gain < STAINED_GAIN ? gain : 1;
}

static void fit_edges(const EdgeMeter *meter, const EdgeRing *ring, Stretch *stretch)
{
    double radius_px = ring->spacing_px * (double)ring->sites.count / (2 * M_PI);
    bool narrow = radius_px < NARROW_REACHES * edge_fit_reach_px(meter->blur_px, 0);
    EdgeLevels shared = {0};
    float grain = grain_of(stretch), least_gain = narrow ? hole_gain(stretch, radius_px) : 0;
    for (size_t i = 0; i < stretch->count; i++) {
        if (i % LEVEL_STRIDE == 0)
            shared = levels_near(stretch, i + 1 < stretch->count ? i + 1 : i);
        EdgeLevels levels = {shared.dark,
                             fmaxf(shared.gain, least_gain) * stretch->expected_gain[i], grain};
        EdgeFit *fit = &stretch->fits[i];
        *fit = fit_site(stretch, i, levels);
        /* In a small hole, a stain may spoil every site alike, so that none stands out. */
        if (narrow)
            fit->busy_px += HOLE_MISFIT_PX * fmaxf(fit->misfit - CLEAN_MISFIT, 0);
    }
}

/* What a clean edge is like in one stretch. */
typedef struct {
    float misfit; /* sharpening, and a lens that is not Gaussian, give every edge some */
    float step, behind;
} Clean;

static Clean clean_edge(const Stretch *stretch)
{
    float misfits[EDGE_STRETCH_SITES], steps[EDGE_STRETCH_SITES], behinds[EDGE_STRETCH_SITES];
    for (size_t i = 0; i < stretch->count; i++) {
        misfits[i] = stretch->fits[i].misfit;
        behinds[i] = stretch->fits[i].behind;
        steps[i] = stretch->fits[i].step;
    }
    return (Clean){
        (float)clamp(MISFIT_OVER_USUAL * quantile_of(misfits, stretch->count, CLEAN_QUANTILE),
                     CLEAN_MISFIT, NEVER_CLEAN_MISFIT),
        quantile_of(steps, stretch->count, OPEN_QUANTILE),
        quantile_of(behinds, stretch->count, OPEN_QUANTILE)};
}

static EdgePoint point_from(const EdgeMeter *meter, const EdgeSite *site, EdgeFit fit, Clean clean)
{
    /* A wire that crosses the edge squarely can leave too little light to measure by. */
    if (!fit.found || fit.step < LEAST_STEP * clean.step) {
        float anywhere = 2 * (float)meter->search_px;
        return (EdgePoint){.at = site->at_px, .slack = anywhere, .inward = anywhere};
    }
    float slack = fit.slack_px * fmaxf(1, clean.step / fit.step);
    if (fit.busy_px > WIRED_PX && fit.behind < CROSSED_STEP * clean.behind)
        slack =
            hypotf(slack, CROSSING_PX * fit.busy_px / BUSY_PX * (1 - fit.behind / clean.behind));
    EdgePoint point = {.at = vec2_step(site->at_px, site->to_light, fit.offset_px),
                       .trusted = slack < TRUSTED_SLACK_PX && fit.misfit < clean.misfit};
    point.grain = fit.grain_px;
    point.wired = fit.busy_px > WIRED_PX;
    point.slack = point.inward =
        hypotf(slack, fit.busy_px * (1 + fminf(fit.misfit / CROSSING_MISFIT, 2)));
    if (fit.misfit >= clean.misfit) {
        point.slack = fmaxf(
            point.slack,
            fmaxf(MISFIT_SLACK_PX + WALL_SLACK * site->wall_share * site->wall_px, -fit.offset_px));
        point.inward = fmaxf(point.inward + 1, fit.offset_px + ROUGH_ERROR_PX);
    }
    return point;
}

/* The rough ring jags where it passes a stout wire, so the sites next to it look the wrong way. */
static void doubt_beside_stout_wires(const EdgeMeter *meter, const Stretch *stretch,
                                     EdgePoint *points)
{
    float stout_px = (float)(STOUT_WIRE_MM / 2 / meter->view->mm_per_px);
    for (size_t i = 0; i < stretch->count; i++) {
        if (stretch->fits[i].slack_px < fmaxf(stout_px, JAG_PX))
            continue;
        for (size_t k = i ? i - 1 : 0; k <= i + 1 && k < stretch->count; k++)
            if (points[k].trusted) {
                points[k].trusted = false;
                points[k].wired = true;
                points[k].slack = points[k].inward = JAG_PX;
            }
    }
}

/* Without the empty table's photo, the wires behind an edge are taken from a few meshes away, and
 * woven ones are not quite the same there. So the leather may reach as far as the photo is dark. */
static void doubt_up_to_the_light(const EdgeProfile *profile, EdgeFit fit, float dark,
                                  EdgePoint *point)
{
    if (!fit.found || fit.busy_px < CLOSE_WIRE_PX)
        return;
    float edge = profile->site + fit.offset_px / profile->px_per_sample;
    float room_px =
        (edge_profile_rise(profile, edge, dark + fit.step / 2) - edge) * profile->px_per_sample;
    if (room_px <= fmaxf(point->slack, TWIN_ERROR_PX))
        return;
    point->slack = room_px;
    point->inward = fmaxf(point->inward, room_px);
    point->trusted = false;
}

void edge_measure_stretch(const EdgeMeter *meter, EdgeRing *ring, size_t first, size_t count)
{
    if (count == 0)
        return;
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
                              INDISTINCT * fmax(meter->blur_px, SHARPEST_PX);
        if (stretch.profiles[i].has_behind && !table_has_empty(meter->view))
            doubt_up_to_the_light(&stretch.profiles[i], stretch.fits[i], stretch.levels[i].dark,
                                  point);
    }
    doubt_beside_stout_wires(meter, &stretch, ring->points.items + first);
}
