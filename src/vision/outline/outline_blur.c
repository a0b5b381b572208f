/* The blur of a photo, from a few hundred places on its rough outlines. */
#include "base/median.h"
#include "vision/edge/edge_locate.h"
#include "vision/edge/edge_wall.h"
#include "vision/outline/outline_edges.h"

/* Wires beside an edge mostly widen it, so the true blur lies below the median. */
#define TRUE_QUANTILE 0.4
/* A wider wall, if it is lit, passes for blur. */
#define HARMLESS_WALL_PX 1.5F
/* The most that a wall adds to an edge's sigma, as a share of its width: when it is half lit. */
#define WALL_SIGMAS 0.5F
/* Less that much, black walls seem too sharp. About half of all edges show none. */
#define WALLLESS_QUANTILE 0.75
/* A profile must reach this many sigmas to hold the whole edge. */
#define HELD_SIGMAS 4
enum { BLUR_SITES = 400, DIRECTIONS = 4, LEAST_SITES_A_DIRECTION = 24, TANGENT_REACH = 3 };
enum { LEAST_SITES_A_SIDE = 8 };
enum { STRIP_PX = 4, WIDENINGS = 3 };

typedef ARRAY(float) Floats;

typedef struct {
    Floats all, less_wall, without_wall;
} Sigmas;

typedef struct {
    Sigmas all, by_direction[DIRECTIONS];
    Floats by_side[2 * DIRECTIONS]; /* opposite sides are DIRECTIONS apart */
    Floats steepest[DIRECTIONS];    /* the sigma that the steepest part of the rise alone gives */
} Tally;

static void add_sigma(Sigmas *sigmas, float sigma, float wall_px)
{
    ARRAY_PUSH(&sigmas->all, sigma);
    ARRAY_PUSH(&sigmas->less_wall, fmaxf(sigma - WALL_SIGMAS * wall_px, 0));
    if (wall_px < HARMLESS_WALL_PX)
        ARRAY_PUSH(&sigmas->without_wall, sigma);
}

static double true_sigma(const Sigmas *sigmas)
{
    float of_all = quantile_of(sigmas->all.items, sigmas->all.count, TRUE_QUANTILE);
    of_all = fminf(
        of_all, quantile_of(sigmas->less_wall.items, sigmas->less_wall.count, WALLLESS_QUANTILE));
    if (sigmas->without_wall.count < LEAST_SITES_A_DIRECTION / 4)
        return quantile_of(sigmas->less_wall.items, sigmas->less_wall.count, TRUE_QUANTILE);
    return fminf(
        of_all, quantile_of(sigmas->without_wall.items, sigmas->without_wall.count, TRUE_QUANTILE));
}

static float steepest_sigma(const EdgeProfile *profile)
{
    float brightest = 0;
    for (int i = 0; i < profile->count; i++)
        brightest = fmaxf(brightest, profile->photo[i]);
    return edge_softness_px(profile, brightest);
}

static void sample_ring(const TableView *view, const EdgeSampling *sampling, const Points *ring,
                        size_t stride, size_t *next, Tally *tally)
{
    for (; *next < ring->count; *next += stride) {
        Vec2 back = vec2_sub(ring->items[ring_step(*next, -TANGENT_REACH, ring->count)],
                             ring->items[ring_step(*next, TANGENT_REACH, ring->count)]);
        EdgeSite site = {.at_px = ring->items[*next], .to_light = vec2_unit(vec2_left(back))};
        EdgeProfile profile;
        edge_profile_take(sampling, &site, &profile);
        float sigma = (float)edge_profile_blur_px(&profile);
        if (sigma < 0)
            continue;
        size_t side = (size_t)lround((atan2(back.y, back.x) / M_PI + 1) * DIRECTIONS) %
                      COUNT_OF(tally->by_side);
        float wall_px = edge_wall_px(edge_wall_drop_px(view, site.at_px), site.to_light);
        add_sigma(&tally->by_direction[side % DIRECTIONS], sigma, wall_px);
        add_sigma(&tally->all, sigma, wall_px);
        ARRAY_PUSH(&tally->by_side[side], sigma);
        ARRAY_PUSH(&tally->steepest[side % DIRECTIONS], steepest_sigma(&profile));
    }
    *next -= ring->count;
}

/* A moving camera smears both sides of a patch. A stain, a wire or a lit wall widens only one.
 * Where there is no other side, they still leave a part of the rise steep. */
static double sigma_across(const Tally *tally, int direction)
{
    double sigma = true_sigma(&tally->by_direction[direction]);
    for (int side = direction; side < 2 * DIRECTIONS; side += DIRECTIONS) {
        const Floats *one = &tally->by_side[side];
        if (one->count < LEAST_SITES_A_SIDE)
            one = &tally->steepest[direction];
        sigma = fmin(sigma, quantile_of(one->items, one->count, 0.5));
    }
    return sigma;
}

static void sigmas_free(Sigmas *sigmas)
{
    ARRAY_FREE(&sigmas->all);
    ARRAY_FREE(&sigmas->less_wall);
    ARRAY_FREE(&sigmas->without_wall);
}

static Blur blur_within(const TableView *view, const Patches *rough, double reach_px)
{
    EdgeSampling sampling = {.photo = &view->photo.image,
                             .tone = &view->tone,
                             .width_px = STRIP_PX,
                             .reach_px = reach_px};
    size_t points = 0, next = 0;
    for (size_t i = 0; i < rough->count; i++)
        points += rough->items[i].outer.count;
    Tally tally = {0};
    for (size_t i = 0; i < rough->count; i++)
        sample_ring(view, &sampling, &rough->items[i].outer, points / BLUR_SITES + 1, &next,
                    &tally);
    Blur blur = {.typical_px = true_sigma(&tally.all)};
    blur.worst_px = blur.typical_px;
    for (int i = 0; i < DIRECTIONS; i++) {
        if (tally.by_direction[i].all.count >= LEAST_SITES_A_DIRECTION)
            blur.worst_px = fmax(blur.worst_px, sigma_across(&tally, i));
        sigmas_free(&tally.by_direction[i]);
        ARRAY_FREE(&tally.steepest[i]);
        ARRAY_FREE(&tally.by_side[i]);
        ARRAY_FREE(&tally.by_side[i + DIRECTIONS]);
    }
    sigmas_free(&tally.all);
    return blur;
}

Blur outline_blur(const TableView *view, const Patches *rough)
{
    /* A short profile holds fewer wires, but must hold the whole edge. */
    double reach_px = 4 + 0.75 * view->cell_px;
    Blur blur = blur_within(view, rough, reach_px);
    for (int round = 0; round < WIDENINGS && HELD_SIGMAS * blur.worst_px > reach_px; round++) {
        reach_px = (HELD_SIGMAS + 1) * blur.worst_px + view->cell_px;
        blur = blur_within(view, rough, reach_px);
    }
    return blur;
}
