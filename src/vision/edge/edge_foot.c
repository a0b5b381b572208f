#include "vision/edge/edge_foot.h"

#include "base/median.h"
#include "vision/edge/edge_wall.h"

/* The rise is read at this share of the step, which is well above the brightest wall. On a plain
 * edge that lies this many sigmas out. */
#define TOP_SHARE 0.9F
#define TOP_SIGMAS 1.28F
/* At a wall's foot the light climbs there from this share within so many plain flanks. A shadow
 * takes longer. */
#define BELOW_TOP_SHARE 0.82F
#define STEEP_FLANKS 1.3F
/* About half of a patch's edges show no wall. Should all show one, a plain flank is still no wider
 * than this many times the photo's usual one; and pixels make it at least this wide. */
#define PLAIN_QUANTILE 0.3
#define SOFTEST_TIMES 1.6F
#define LEAST_FLANK_PX 1.2F
/* A patch has lit walls when some flanks are wider by this share, which a lens does not explain.
 * Its points then begin to move at the second share, and move fully at twice that. */
#define SURE_WALL_SHARE 0.4F
#define FAINT_WALL_SHARE 0.15F
/* Beside a half-lit wall the rise is read lower on the foot's own step, and so too far in: by
 * this many times the excess, and at most this share of a plain flank. */
#define SHORTFALL_TIMES 1.2F
#define SHORTFALL_SHARE 0.5F
/* Less of the table's light than this is a wire. */
#define CLEAR_SHARE 0.8F
/* A wall is not this many times as wide as it is close by. */
#define STRAY_TIMES 1.5F
/* Wires and a wall with more excess than this are too much alike. */
#define WIDE_WALL_PX 1.5F
#define FOOT_ERROR_PX 0.25F
#define OPEN_QUANTILE 0.8
/* A smaller ring is a stitch hole, which shows too little open table. */
enum { LEAST_RING_SITES = 32, NEAR_SITES = 9, FAR_SITES = 16, LEAST_NEAR = 4 };

typedef struct {
    float width_px; /* from the measured point to the top of the rise; NAN when there is none */
    float last_px;  /* the last part of that */
    bool wired;     /* a wire lies there, so the leather may end further in */
} Flank;

/* The middle of the bright samples, so that a mottled table reaches the top soon. */
static float open_level(float *samples, size_t count)
{
    float least = BELOW_TOP_SHARE * quantile_of(samples, count, OPEN_QUANTILE);
    size_t bright = 0;
    for (size_t i = 0; i < count; i++)
        if (samples[i] >= least)
            samples[bright++] = samples[i];
    return quantile_of(samples, bright, 0.5);
}

/* A wall hides the wires, so the photo is not divided by what lies behind. */
static Flank read_flank(const EdgeSampling *sampling, EdgeSite site, Vec2 edge_px)
{
    /* The profile's middle goes out along its own row or column, which then meets the point. */
    Vec2 normal = site.to_light;
    Vec2 axis = fabs(normal.y) > fabs(normal.x) ? vec2(0, copysign(1, normal.y))
                                                : vec2(copysign(1, normal.x), 0);
    double ahead_px = sampling->reach_px / 2;
    site.at_px = vec2_step(edge_px, axis, ahead_px);
    EdgeProfile profile;
    edge_profile_take(sampling, &site, &profile);
    float edge = profile.site - (float)ahead_px;
    float beyond[PROFILE_SAMPLES], dark = INFINITY, behind = 0;
    size_t count = 0;
    for (int i = 0; i < profile.count; i++) {
        behind = fmaxf(behind, profile.behind[i]);
        if ((float)i <= edge)
            dark = fminf(dark, profile.photo[i]);
        else
            beyond[count++] = profile.photo[i];
    }
    float step = open_level(beyond, count) - dark;
    if (!(step > 0) || dark + step < CLEAR_SHARE * site.table_light)
        return (Flank){NAN, NAN, true};
    float top = edge_profile_rise(&profile, edge, dark + TOP_SHARE * step);
    float below = edge_profile_rise(&profile, edge, dark + BELOW_TOP_SHARE * step);
    Flank flank = {(top - edge) * profile.px_per_sample, (top - below) * profile.px_per_sample,
                   false};
    for (int i = (int)fmaxf(below - 2, 0); (float)i < top + 1 && i < profile.count; i++)
        flank.wired |= profile.behind[i] < CLEAR_SHARE * behind;
    return flank;
}

static Flank *read_flanks(const EdgeMeter *meter, const EdgeRing *ring)
{
    EdgeSampling sampling = edge_sampling(meter, ring);
    sampling.reach_px = 2 * (WIDEST_WALL_PX + TOP_SIGMAS * meter->blur_px) / 3 + 2;
    Flank *flanks = NEW(Flank, ring->sites.count);
    for (size_t i = 0; i < ring->sites.count; i++)
        flanks[i] = read_flank(&sampling, ring->sites.items[i], ring->points.items[i].at);
    return flanks;
}

static float plain_flank_px(const EdgeMeter *meter, const Flank *flanks, size_t count)
{
    float *widths = NEW(float, count);
    size_t known = 0;
    for (size_t i = 0; i < count; i++)
        if (!flanks[i].wired)
            widths[known++] = flanks[i].width_px;
    float plain_px = fminf(quantile_of(widths, known, PLAIN_QUANTILE),
                           SOFTEST_TIMES * TOP_SIGMAS * (float)meter->blur_px);
    free(widths);
    return fmaxf(plain_px, LEAST_FLANK_PX);
}

/* How much wider than a plain one; 0 in a shadow. */
static float excess_px(Flank flank, float plain_px)
{
    return flank.last_px > STEEP_FLANKS * plain_px ? 0 : flank.width_px - plain_px;
}

/* On one side of a site, since a wall ends at a corner. The median leaves out fibres, and wires
 * that cross. NAN where a wire runs along the edge. */
static float excess_near_px(const Flank *flanks, size_t count, size_t site, int way, float plain_px)
{
    float near[NEAR_SITES];
    size_t known = 0;
    for (ptrdiff_t by = 0; by < FAR_SITES && known < NEAR_SITES; by++) {
        Flank flank = flanks[ring_step(site, way * by, count)];
        if (!flank.wired)
            near[known++] = excess_px(flank, plain_px);
    }
    return known < LEAST_NEAR ? NAN : quantile_of(near, known, 0.5);
}

static float with_shortfall_px(float excess, float plain_px)
{
    return fmaxf(excess + fminf(SHORTFALL_TIMES * excess, SHORTFALL_SHARE * plain_px), 0);
}

/* Returns false for a point that lies at a wall, but whose own foot cannot be seen. */
static bool move_point(EdgeRing *ring, const Flank *flanks, size_t i, float plain_px, bool lit)
{
    size_t count = ring->sites.count;
    float before_px = excess_near_px(flanks, count, i, -1, plain_px);
    float after_px = excess_near_px(flanks, count, i, 1, plain_px);
    float near_px = lit ? fmaxf(before_px, after_px) : 0;
    /* Along a wire nothing shows where a wall ends, so it is taken to reach the light. */
    if (flanks[i].wired && (isnan(before_px) || isnan(after_px)))
        near_px = fmaxf(near_px, fminf(excess_px(flanks[i], plain_px), WIDE_WALL_PX));
    float sure = (float)clamp(near_px / (FAINT_WALL_SHARE * plain_px) - 1, 0, 1);
    if (!(sure > 0))
        return true;
    ring->foot_px = fmaxf(ring->foot_px, fminf(near_px, 2 * plain_px));
    if (near_px > WIDE_WALL_PX) {
        ring->wide_wall_sites++;
        ring->wide_wall_px = ring->points.items[i].at;
    }
    Flank own = flanks[i];
    bool seen = own.last_px <= STEEP_FLANKS * plain_px &&
                own.width_px - plain_px < STRAY_TIMES * near_px + plain_px;
    /* A flank is narrower at a corner, where the wall is not. */
    float own_px = fmaxf(own.width_px - plain_px, fminf(before_px, after_px));
    float move_px = with_shortfall_px(seen ? own_px : near_px, plain_px);
    EdgePoint *point = &ring->points.items[i];
    point->at = vec2_step(point->at, ring->sites.items[i].to_light, sure * move_px);
    if (sure < 1)
        return true;
    point->slack = seen ? FOOT_ERROR_PX : fmaxf(point->slack, move_px);
    point->trusted = seen && !own.wired;
    point->inward = point->slack + (point->trusted ? 0 : plain_px);
    point->measured |= seen;
    return seen;
}

/* A point whose foot was not seen goes at least as far out as the line between two that were. */
static void bridge_unseen(EdgeRing *ring, const bool *placed, size_t i)
{
    size_t count = ring->sites.count, ends[2] = {i, i};
    for (int side = 0; side < 2; side++)
        for (int steps = 0; steps < FAR_SITES && !placed[ends[side]]; steps++)
            ends[side] = ring_step(ends[side], side ? 1 : -1, count);
    EdgePoint *points = ring->points.items;
    Vec2 normal = ring->sites.items[i].to_light;
    Vec2 on_line = segment_nearest(points[ends[0]].at, points[ends[1]].at, points[i].at);
    if (placed[ends[0]] && placed[ends[1]] && vec2_dot(vec2_sub(on_line, points[i].at), normal) > 0)
        points[i].at = on_line;
}

static bool shows_wall(const Flank *flanks, size_t count, float plain_px)
{
    for (size_t i = 0; i < count; i += NEAR_SITES / 2)
        if (excess_near_px(flanks, count, i, 1, plain_px) > SURE_WALL_SHARE * plain_px)
            return true;
    return false;
}

static void move_ring(EdgeRing *ring, const Flank *flanks, float plain_px, bool lit)
{
    bool *placed = NEW(bool, ring->sites.count);
    for (size_t i = 0; i < ring->sites.count; i++)
        placed[i] = move_point(ring, flanks, i, plain_px, lit);
    for (size_t i = 0; i < ring->sites.count; i++)
        if (!placed[i])
            bridge_unseen(ring, placed, i);
    free(placed);
}

void edge_move_to_feet(const EdgeMeter *meter, EdgeRing *rings, size_t count)
{
    float plain_px = 0;
    bool lit = false;
    for (size_t i = 0; i < count; i++) {
        if (rings[i].sites.count < LEAST_RING_SITES)
            continue;
        Flank *flanks = read_flanks(meter, &rings[i]);
        /* A hole under the lens shows its wall all round, so the outer ring sets the measure. */
        if (!(plain_px > 0))
            plain_px = plain_flank_px(meter, flanks, rings[i].sites.count);
        lit = lit || shows_wall(flanks, rings[i].sites.count, plain_px);
        move_ring(&rings[i], flanks, plain_px, lit);
        free(flanks);
    }
}
