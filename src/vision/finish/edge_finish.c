#include "vision/finish/edge_finish.h"

#include "base/median.h"
#include "vision/edge/edge_place.h"
#include "vision/finish/edge_circle.h"
#include "vision/finish/edge_corners.h"
#include "vision/finish/edge_side.h"
#include "vision/finish/edge_smooth.h"
#include "vision/finish/edge_tip.h"

/* The scatter is held between these. Above the last, it is the leather that is rough. */
#define LEAST_NOISE_PX 0.03
#define GREATEST_NOISE_PX 0.2
#define ROUND_WITHIN_PX 0.25
#define APEX_CHANGE 0.1   /* of the rounding radius */
#define OUTWARD_CHANGES 3 /* as many of those, where the change only widens the tip's gap */
/* Measuring rounds a sharp corner to a radius of the sites' spacing and this many of the blur's. */
#define ROUNDING_SIGMAS 1.5
/* A cut is rough when it wavers by more than this, and by this many times the noise. */
#define ROUGH_MM 0.011
#define ROUGH_OVER_NOISE 1.5
#define FAINT_WALL_PX 0.5 /* a wall with less light than this much table is hardly lit */
#define DRAWN_SIGMAS 2.0
#define LONGEST_DRAWN_PX 1.0
/* An apex is not a measured point: its slack is this many spacings. */
#define APEX_SLACK 10
/* Within a wall's width and this many spacings of an apex, points are less certain. */
#define NEAR_CORNER_SITES 1.8
#define WALL_END_ERROR 0.12 /* of the wall's width */
/* A side's last few points may stand out by the first. They move it by no more than the second. */
#define END_HARMLESS_MM 0.03
#define END_GREATEST_MM 0.07
enum { END_POINTS = 6 };
/* A line through those points of an arc misses it by this many of their sags, two places on. */
#define SHORTFALL_SAGS 2.0
/* A smaller ring may be a punched hole, and its bends would pass for noise. */
enum { LEAST_NOISE_POINTS = 32 };
/* A knife wavers over about a millimetre. */
enum { WAVER_SITES = 3 };

/* A wall ends at a corner, or slips behind the other side, so a profile there holds only part of
 * it. */
static void doubt_near_corner(EdgePoint *points, size_t count, Vec2 apex, double wall_mm,
                              const Smoothing *smoothing)
{
    double reach_mm = wall_mm + NEAR_CORNER_SITES * smoothing->spacing_mm;
    for (size_t i = 0; i < count; i++) {
        Vec2 arm = vec2_sub(points[i].at, apex);
        if (vec2_dot(arm, arm) > reach_mm * reach_mm)
            continue;
        float error_mm = (float)(smoothing->noise_mm + WALL_END_ERROR * wall_mm);
        points[i].slack = hypotf(points[i].slack, error_mm);
        points[i].inward = hypotf(points[i].inward, error_mm);
        points[i].wired = true;
    }
}

/* Blur draws the points beside an outside corner inwards, never outwards. So a side that passes
 * inside them has been tilted by something further off, and its end is moved out. `step` leads from
 * the end into the side. */
static void keep_outside_points(const EdgePoint *end, Vec2 *smooth, ptrdiff_t step, size_t count)
{
    ptrdiff_t reach = (ptrdiff_t)fmin(END_POINTS, (double)count - 2);
    Vec2 outwards =
        vec2_unit(vec2_left(vec2_scale(vec2_sub(smooth[0], smooth[step * reach]), (double)step)));
    double out_mm = 0;
    for (ptrdiff_t i = step; i * step <= reach / 2; i += step) {
        double unsure_mm = edge_point_behind_wire(&end[i]) ? end[i].slack / 2 : 0;
        out_mm = fmax(out_mm, vec2_dot(vec2_sub(end[i].at, smooth[i]), outwards) - unsure_mm);
    }
    out_mm = clamp(out_mm - END_HARMLESS_MM, 0, END_GREATEST_MM);
    for (ptrdiff_t i = 0; i < reach; i++)
        smooth[i * step] = vec2_step(smooth[i * step], outwards,
                                     out_mm * fmin(1, 2 - 2 * (double)i / (double)reach));
}

/* The smoothed side from one corner to the next. It starts and ends beside the apexes, where points
 * of no weight carry its curve on. */
static Points smooth_side(const Smoothing *smoothing, const EdgePoints *ring, const Corner *from,
                          const Corner *to)
{
    size_t first = ring_step(from->place, from->bent_after, ring->count);
    size_t last = ring_step(to->place, -to->bent_before, ring->count);
    size_t count = (last + ring->count - first) % ring->count + 3;
    EdgePoint *points = NEW(EdgePoint, count);
    for (size_t i = 1; i + 1 < count; i++)
        points[i] = ring->items[ring_step(first, (ptrdiff_t)i - 1, ring->count)];
    if (!from->blunt)
        doubt_near_corner(points + 1, count - 2, from->apex, from->wall_mm, smoothing);
    if (!to->blunt)
        doubt_near_corner(points + 1, count - 2, to->apex, to->wall_mm, smoothing);
    float unknown = APEX_SLACK * (float)smoothing->spacing_mm;
    points[0] = (EdgePoint){.at = from->apex, .slack = unknown, .inward = unknown};
    points[count - 1] = (EdgePoint){.at = to->apex, .slack = unknown, .inward = unknown};
    Points side = {NEW(Vec2, count), count, count};
    edge_smooth(smoothing, points, count, false, side.items);
    if (from->outside)
        keep_outside_points(points, side.items, 1, count);
    if (to->outside)
        keep_outside_points(points + count - 1, side.items + count - 1, -1, count);
    free(points);
    return side;
}

/* How far inside a hollow side a straight line along its last points passes at the corner. `step`
 * leads from the end into the side. */
static double hollow_shortfall_mm(const Vec2 *end, ptrdiff_t step, size_t count)
{
    if (count < END_POINTS + 3)
        return 0;
    Vec2 near = end[step], middle = end[step * (1 + END_POINTS / 2)],
         far = end[step * (1 + END_POINTS)];
    double sag_mm =
        (double)step * vec2_cross(vec2_unit(vec2_sub(far, near)), vec2_sub(middle, near));
    return SHORTFALL_SAGS * fmax(sag_mm, 0);
}

/* Where two smoothed sides meet. Their ends are extrapolated, so that may differ only a little from
 * where their raw points did. */
static Vec2 meeting_of(const Points *in, const Points *out, Vec2 apex, double reach_mm, bool rough)
{
    Vec2 end = ARRAY_LAST(in), start = out->items[0], meeting;
    Vec2 arriving = vec2_unit(vec2_sub(end, in->items[in->count - 2]));
    Vec2 leaving = vec2_unit(vec2_sub(out->items[1], start));
    if (!lines_meet(end, arriving, start, leaving, &meeting) ||
        vec2_distance(meeting, apex) > 2 * reach_mm)
        return apex;
    Vec2 change = vec2_sub(meeting, apex);
    double change_mm = fmax(fabs(vec2_cross(arriving, change)), fabs(vec2_cross(leaving, change)));
    double sine = vec2_dot(arriving, leaving) > 0 ? fabs(vec2_cross(arriving, leaving)) : 1;
    double most_mm = APEX_CHANGE * reach_mm * sine;
    bool widens = vec2_cross(arriving, leaving) > 0 && vec2_cross(arriving, change) < most_mm &&
                  vec2_cross(leaving, change) < most_mm;
    if (widens && !rough)
        most_mm =
            OUTWARD_CHANGES * most_mm + fmax(hollow_shortfall_mm(&ARRAY_LAST(in), -1, in->count),
                                             hollow_shortfall_mm(out->items, 1, out->count));
    return change_mm > most_mm ? vec2_step(apex, change, most_mm / change_mm) : meeting;
}

/* A point magnifies the error of its sides several times. Too long a one only leaves a wider gap,
 * so it is drawn out by that much. */
static Vec2 drawn_out(EdgeTip tip, double noise_mm, double longest_mm)
{
    if (vec2_cross(tip.arriving, tip.leaving) <= 0)
        return tip.apex;
    double magnified = 2 / (vec2_length(vec2_add(tip.arriving, tip.leaving)) + 1e-9) - 1;
    return vec2_step(tip.apex, vec2_unit(vec2_sub(tip.arriving, tip.leaving)),
                     fmin(DRAWN_SIGMAS * noise_mm * magnified, longest_mm));
}

typedef struct {
    const TableView *view;
    const Drift *shake;
    double blur_px, rounding_mm;
    Smoothing smoothing;
} Joining;

/* The same holds for the points that blur has bent, which belong to neither side. */
static Vec2 outside_bent_points(EdgeTip tip, const EdgePoints *ring, const Corner *corner)
{
    Vec2 normals[2] = {vec2_scale(vec2_left(tip.arriving), -1),
                       vec2_scale(vec2_left(tip.leaving), -1)};
    double out_mm = 0;
    for (ptrdiff_t by = 1 - corner->bent_before; by < corner->bent_after; by++) {
        const EdgePoint *point = &ring->items[ring_step(corner->place, by, ring->count)];
        Vec2 arm = vec2_sub(point->at, tip.apex);
        if (!edge_point_behind_wire(point))
            out_mm = fmax(out_mm, fmax(vec2_dot(arm, normals[0]), vec2_dot(arm, normals[1])));
    }
    return vec2_step(tip.apex, vec2_unit(vec2_add(normals[0], normals[1])),
                     clamp(out_mm - END_HARMLESS_MM, 0, END_GREATEST_MM));
}

/* Adds the corner between two sides: sharp, or cut off where the photo shows it to end. */
static void add_corner(const Joining *joining, const Points *in, const Points *out,
                       const EdgePoints *ring, const Corner *corner, Points *joined)
{
    Vec2 apex = meeting_of(in, out, corner->apex, joining->rounding_mm, joining->smoothing.rough);
    Vec2 before = in->items[in->count - 2], after = out->items[1];
    EdgeTip tip = {apex, vec2_unit(vec2_sub(apex, before)), vec2_unit(vec2_sub(after, apex))};
    double unseen_mm =
        edge_tip_unseen_mm(joining->view, joining->shake, joining->blur_px, tip,
                           fmin(vec2_distance(apex, before), vec2_distance(apex, after)));
    if (unseen_mm > 0) {
        ARRAY_PUSH(joined, vec2_step(apex, tip.arriving, -unseen_mm));
        ARRAY_PUSH(joined, vec2_step(apex, tip.leaving, unseen_mm));
    } else {
        tip.apex = corner->outside ? outside_bent_points(tip, ring, corner) : apex;
        ARRAY_PUSH(joined, drawn_out(tip, joining->smoothing.noise_mm,
                                     LONGEST_DRAWN_PX * joining->view->mm_per_px));
    }
}

static Points join_sides(const Joining *joining, const EdgePoints *ring, const Corners *corners)
{
    size_t count = corners->count;
    Polylines sides = {NEW(Points, count), count, count};
    for (size_t i = 0; i < count; i++)
        sides.items[i] = smooth_side(&joining->smoothing, ring, &corners->items[i],
                                     &corners->items[(i + 1) % count]);
    Points joined = {0};
    ARRAY_RESERVE(&joined, ring->count + 2 * count);
    for (size_t i = 0; i < count; i++) {
        const Points *side = &sides.items[i];
        add_corner(joining, &sides.items[ring_step(i, -1, count)], side, ring, &corners->items[i],
                   &joined);
        for (size_t j = 1; j + 1 < side->count; j++)
            ARRAY_PUSH(&joined, side->items[j]);
    }
    polylines_free(&sides);
    return joined;
}

static double typical_grain_mm(const EdgePoints *points)
{
    float *grains = NEW(float, points->count);
    for (size_t i = 0; i < points->count; i++)
        grains[i] = points->items[i].grain;
    double grain_mm = quantile_of(grains, points->count, 0.5);
    free(grains);
    return grain_mm;
}

Points edge_ring_finish(const TableView *view, const Drift *shake, double blur_px,
                        const EdgeRing *ring)
{
    double rounding_px = ROUNDING_SIGMAS * blur_px + ring->spacing_px;
    const EdgePoints *points = &ring->points;
    double mm_per_px = view->mm_per_px;
    Points circle = {0};
    if (points->count < LEAST_NOISE_POINTS &&
        edge_circle(points, ROUND_WITHIN_PX * mm_per_px, &circle))
        return circle;
    Smoothing smoothing = {
        .noise_mm = clamp(points->count < LEAST_NOISE_POINTS ? 0 : edge_scatter_mm(points, 1),
                          LEAST_NOISE_PX * mm_per_px, GREATEST_NOISE_PX * mm_per_px),
        .waver_mm = edge_scatter_mm(points, WAVER_SITES),
        .fibre_mm = view->settings->outline.fibre_mm,
        .spacing_mm = ring->spacing_px * mm_per_px};
    double grain_mm = typical_grain_mm(points);
    smoothing.noise_mm = hypot(smoothing.noise_mm, grain_mm);
    /* Near a corner, each side's profiles also take in the light of the other's wall. */
    double wall_light_mm =
        ring->wall_share * edge_wall_mm(view, points->items[0].at) + ring->foot_px * mm_per_px;
    /* Grain and the light of walls make a smooth cut seem to waver too. */
    smoothing.rough = smoothing.waver_mm > fmax(ROUGH_MM, ROUGH_OVER_NOISE * smoothing.noise_mm) &&
                      grain_mm < LEAST_NOISE_PX * mm_per_px &&
                      wall_light_mm < FAINT_WALL_PX * mm_per_px;
    CornerSearch search = {view, smoothing.spacing_mm, rounding_px * mm_per_px + wall_light_mm,
                           smoothing.noise_mm};
    Corners corners = edge_corners(&search, points);
    Points finished;
    if (corners.count) {
        finished = join_sides(&(Joining){view, shake, blur_px, search.rounding_mm, smoothing},
                              points, &corners);
    } else {
        finished = (Points){NEW(Vec2, points->count), points->count, points->count};
        edge_smooth(&smoothing, points->items, points->count, true, finished.items);
    }
    ARRAY_FREE(&corners);
    return finished;
}
