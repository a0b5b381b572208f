#include "vision/edge/edge_survey.h"

#include "base/median.h"
#include "base/parallel.h"
#include "vision/edge/edge_fit.h"
#include "vision/edge/edge_wall.h"

/* The rough ring must turn less than this across a sample, as a cosine. */
#define STRAIGHT_ENOUGH 0.8
/* A wall that moves its edge by less than this is left out. */
#define LEAST_WALL_SHIFT_PX 0.04F
/* Beside a wall that is this bright and this wide, the rough ring cannot tell its top from its
 * foot. */
#define MISLEADING_SHARE 0.3F
#define MISLEADING_WALL_PX 2.0F
/* Where a patch's walls are this bright, a hole's are never under this share of them. */
#define CLEARLY_LIT_SHARE 0.15F
#define MISSING_WALL_SHARE 0.3F
/* Shares of the table's light. Less is the noise of finding it; more is not room light. */
#define LEAST_VEIL 0.02F
#define GREATEST_VEIL 0.4F
enum {
    LEAST_RING_SITES = 32, /* a smaller ring bends too much */
    WANTED_SAMPLES = 6000, /* sites looked at in a whole photo */
    LONGEST_STRIDE = 4,
    CHORD_SITES = 2,
    BLOCK_SITES = 16, /* about 6 mm of edge, which gets one brightness */
    NEAR_BLOCKS = 2,  /* from the evidence of this many more on each side */
    LEAST_VEIL_SAMPLES = 10,
    USUAL_PACKED_BYTES = 256, /* of a site that is looked at; growing would lock the heap */
};

typedef struct {
    Bytes packed;
    size_t samples;
    ARRAY(float) veils;
    WallEvidence *blocks;
    size_t block_count;
    float patch_wall;
} RingSurvey;

typedef struct {
    const EdgeMeter *meter;
    EdgeRing *rings;
    RingSurvey *surveys;
    size_t count, stride;
    EdgeSpread spread;
} Survey;

static float table_light(const TableView *view, Vec2 pixel)
{
    Vec2 cell = cell_from_pixel(view, pixel);
    return lighting_at(&view->photo.lighting, (int)fmax(cell.x, 0), (int)cell.y);
}

/* The site with a steadier normal: beside a half-lit wall the rough ring wavers. */
static bool straight_site(const EdgeRing *ring, size_t place, EdgeSite *site)
{
    const EdgeSite *sites = ring->sites.items;
    *site = sites[place];
    Vec2 before = sites[ring_step(place, -CHORD_SITES, ring->sites.count)].at_px;
    Vec2 after = sites[ring_step(place, CHORD_SITES, ring->sites.count)].at_px;
    site->to_light = vec2_unit(vec2_left(vec2_sub(before, after)));
    site->wall_px = edge_wall_px(site->drop_px, site->to_light);
    return vec2_dot(vec2_unit(vec2_sub(site->at_px, before)),
                    vec2_unit(vec2_sub(after, site->at_px))) > STRAIGHT_ENOUGH;
}

static void sample_ring(void *context, size_t index)
{
    const Survey *survey = context;
    const EdgeMeter *meter = survey->meter;
    const EdgeRing *ring = &survey->rings[index];
    RingSurvey *found = &survey->surveys[index];
    EdgeSampling sampling = edge_sampling(meter, ring);
    size_t count = ring->sites.count;
    text_reserve(&found->packed, count / survey->stride * USUAL_PACKED_BYTES);
    for (size_t place = 0; place < count && count >= LEAST_RING_SITES; place += survey->stride) {
        EdgeSample sample;
        if (place + survey->stride < count)
            edge_profile_prefetch(&sampling, &ring->sites.items[place + survey->stride]);
        if (!straight_site(ring, place, &sample.site))
            continue;
        sample.place = place;
        sample.table_light = table_light(meter->view, sample.site.at_px);
        edge_profile_take(&sampling, &sample.site, &sample.profile);
        float veil;
        if (edge_profile_veil(&sample.profile, &veil))
            ARRAY_PUSH(&found->veils, veil);
        if (edge_sample_prepare(&sample, meter->blur_px)) {
            edge_sample_pack(&sample, &found->packed);
            found->samples++;
        }
    }
}

static float common_veil(const Survey *survey)
{
    ARRAY(float) veils = {0};
    for (size_t i = 0; i < survey->count; i++)
        for (size_t k = 0; k < survey->surveys[i].veils.count; k++)
            ARRAY_PUSH(&veils, survey->surveys[i].veils.items[k]);
    float veil = veils.count < LEAST_VEIL_SAMPLES ? 0 : quantile_of(veils.items, veils.count, 0.5);
    ARRAY_FREE(&veils);
    return veil < LEAST_VEIL ? 0 : fminf(veil, GREATEST_VEIL);
}

static EdgeSpread common_spread(const Survey *survey)
{
    size_t total = 0, passed = 0;
    for (size_t i = 0; i < survey->count; i++)
        total += survey->surveys[i].samples;
    EdgeSamples chosen = {0};
    size_t stride = total / SPREAD_ENOUGH_SAMPLES + 1;
    ARRAY_RESERVE(&chosen, total / stride + 1);
    for (size_t i = 0; i < survey->count; i++)
        for (size_t offset = 0; offset < survey->surveys[i].packed.size; passed++)
            edge_sample_unpack(&survey->surveys[i].packed, &offset,
                               passed % stride ? NULL : &chosen.items[chosen.count++]);
    EdgeSpread spread = edge_spread_learn(
        &chosen, camera_model_centre_pixel(&survey->meter->view->model), survey->meter->blur_px);
    ARRAY_FREE(&chosen);
    return spread;
}

static void weigh_ring(void *context, size_t index)
{
    const Survey *survey = context;
    RingSurvey *found = &survey->surveys[index];
    size_t sites = survey->rings[index].sites.count;
    found->block_count = (sites + BLOCK_SITES - 1) / BLOCK_SITES;
    found->blocks = NEW(WallEvidence, found->block_count);
    for (size_t offset = 0; offset < found->packed.size;) {
        EdgeSample sample;
        edge_sample_unpack(&found->packed, &offset, &sample);
        WallEvidence evidence = edge_wall_evidence(&survey->spread, &sample);
        edge_wall_add(&found->blocks[sample.place * found->block_count / sites], &evidence, 1);
    }
    text_free(&found->packed);
}

static WallEvidence evidence_of_rings(const Survey *survey, size_t first, size_t end)
{
    WallEvidence sum = {0};
    for (size_t i = first; i < end; i++)
        for (size_t block = 0; block < survey->surveys[i].block_count; block++)
            edge_wall_add(&sum, &survey->surveys[i].blocks[block], 1);
    return sum;
}

static void compare_holes(const Survey *survey, size_t outer, size_t end, float of_photo)
{
    WallEvidence evidence = evidence_of_rings(survey, outer, outer + 1);
    float of_outer = edge_wall_of_patch(&evidence, of_photo);
    for (size_t i = outer + 1; i < end && of_outer > CLEARLY_LIT_SHARE; i++) {
        evidence = evidence_of_rings(survey, i, i + 1);
        survey->rings[i].lacks_wall =
            edge_wall_of_patch(&evidence, of_outer) < MISSING_WALL_SHARE * of_outer;
    }
}

static void judge_patches(const Survey *survey)
{
    WallEvidence all = evidence_of_rings(survey, 0, survey->count);
    float of_photo = edge_wall_of_photo(&all);
    for (size_t first = 0, end = 0; first < survey->count; first = end) {
        while (end < survey->count && survey->rings[end].patch == survey->rings[first].patch)
            end++;
        WallEvidence own = evidence_of_rings(survey, first, end);
        float of_patch = edge_wall_of_patch(&own, of_photo);
        for (size_t i = first; i < end; i++)
            survey->surveys[i].patch_wall = of_patch;
        compare_holes(survey, first, end, of_photo);
    }
}

static float block_wall(const RingSurvey *found, size_t block)
{
    WallEvidence near = {0};
    ptrdiff_t reach = (ptrdiff_t)fmin(NEAR_BLOCKS, (double)(found->block_count - 1) / 2);
    for (ptrdiff_t by = -reach; by <= reach; by++)
        edge_wall_add(&near, &found->blocks[ring_step(block, by, found->block_count)],
                      1 - (float)labs(by) / (NEAR_BLOCKS + 1));
    return edge_wall_of_place(&near, found->patch_wall);
}

static void tell_ring(void *context, size_t index)
{
    const Survey *survey = context;
    const RingSurvey *found = &survey->surveys[index];
    EdgeRing *ring = &survey->rings[index];
    ring->wall_share = found->patch_wall;
    size_t blocks = found->block_count;
    float *walls = NEW(float, blocks);
    for (size_t block = 0; block < blocks; block++)
        walls[block] = block_wall(found, block);
    for (size_t i = 0; i < ring->sites.count; i++) {
        EdgeSite *site = &ring->sites.items[i];
        /* Between the middles of two blocks, counted from the last one. */
        float at = (float)(i * blocks) / (float)ring->sites.count + 0.5F;
        float from = walls[ring_step((size_t)at, -1, blocks)], to = walls[(size_t)at % blocks];
        float share = from + (to - from) * (at - floorf(at));
        site->blur_px = (float)edge_spread_px(&survey->spread, site);
        if (share * vec2_length(site->drop_px) < LEAST_WALL_SHIFT_PX)
            site->drop_px = vec2(0, 0);
        site->wall_share = share;
        site->table_light = i % EDGE_LIGHT_STRIDE ? site[-1].table_light
                                                  : table_light(survey->meter->view, site->at_px);
        site->wall_px = edge_wall_px(site->drop_px, site->to_light);
        ring->wanders |= share > MISLEADING_SHARE && site->wall_px > MISLEADING_WALL_PX;
    }
    free(walls);
}

void edge_survey(EdgeMeter *meter, EdgeRing *rings, size_t count)
{
    size_t sites = 0;
    for (size_t i = 0; i < count; i++)
        sites += rings[i].sites.count;
    Survey survey = {.meter = meter,
                     .rings = rings,
                     .surveys = NEW(RingSurvey, count),
                     .count = count,
                     .stride = (size_t)fmin(1 + (double)sites / WANTED_SAMPLES, LONGEST_STRIDE)};
    parallel_for(count, sample_ring, &survey);
    survey.spread = common_spread(&survey);
    parallel_for(count, weigh_ring, &survey);
    judge_patches(&survey);
    parallel_for(count, tell_ring, &survey);
    meter->veil = common_veil(&survey);
    for (size_t i = 0; i < count; i++) {
        free(survey.surveys[i].blocks);
        ARRAY_FREE(&survey.surveys[i].veils);
    }
    free(survey.surveys);
}
