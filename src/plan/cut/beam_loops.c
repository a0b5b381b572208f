#include "plan/cut/beam_loops.h"

#include "geometry/arc_fit.h"
#include "geometry/edge_index.h"
#include "geometry/region.h"
#include "plan/route/stroke_order.h"

/* A drawing's arcs come as chords within 0.004 mm, so they are found again within a little more. */
static const double ARC_FIT_MM = 0.006;
static const double ROUNDING_MM = 0.001;

static BeamLoop loop_along(const Points *ring, bool narrow, double feed_mm_s)
{
    Points line = points_copy(ring);
    ARRAY_PUSH(&line, line.items[0]);
    BeamLoop loop = {{.start = {line.items[0].x, line.items[0].y, 0}}, narrow};
    arc_fit(&loop.path, &line, ARC_FIT_MM, feed_mm_s);
    /* A ring that is smaller than the fit's tolerance would vanish. */
    if (loop.path.steps.count == 0)
        for (size_t i = 1; i < line.count; i++)
            toolpath_line(&loop.path, line.items[i], feed_mm_s);
    ARRAY_FREE(&line);
    return loop;
}

/* Waste beside no cut is a whole hole, and waste between two cuts is a neck that holds on. */
static bool is_only_a_corner(const Points *waste, const EdgeIndex *cuts, double kerf_mm)
{
    if (ring_length(waste) > beam_corner_mm(kerf_mm))
        return false;
    const EdgeSegment *beside = NULL;
    for (size_t i = 0; i < waste->count; i++) {
        const EdgeSegment *cut =
            edge_index_nearest(cuts, waste->items[i], kerf_mm / 2 + beam_tolerance_mm(kerf_mm))
                .segment;
        if (cut && beside && cut->ring != beside->ring)
            return false;
        beside = cut ? cut : beside;
    }
    return beside != NULL;
}

/* What the beam would leave standing of the waste, without the corners. */
static bool find_narrow_places(const Patches *part, const Patches *grown, double kerf_mm,
                               Strokes *rings, Error *error)
{
    Patches left = {0}, waste = {0};
    /* A little more than the beam takes, so that no sliver is left along the edges. */
    double taken_mm = kerf_mm / 2 + beam_tolerance_mm(kerf_mm) * 2 / 3;
    bool ok = region_offset(grown, -taken_mm, ROUNDING_MM, &left, error) &&
              (!left.count || region_combine(&left, REGION_DIFFERENCE, part, &waste, error));
    EdgeIndex cuts = edge_index_of_patches(grown);
    for (size_t i = 0; ok && i < waste.count; i++) {
        if (is_only_a_corner(&waste.items[i].outer, &cuts, kerf_mm))
            continue;
        ARRAY_PUSH(rings, (Stroke){points_copy(&waste.items[i].outer), true});
        points_reverse(&ARRAY_LAST(rings).points);
    }
    edge_index_free(&cuts);
    patches_free(&left);
    patches_free(&waste);
    return ok;
}

static void add_inner_loops(Strokes *rings, size_t narrow_count, Vec2 from, double feed_mm_s,
                            BeamLoops *loops)
{
    /* The ordering moves a ring's first point, which would cut a straight side in two. */
    Strokes stops = {0};
    for (size_t i = 0; i < rings->count; i++)
        ARRAY_PUSH(&stops, (Stroke){points_copy(&rings->items[i].points), true});
    size_t *origins = NEW(size_t, rings->count);
    strokes_order(&stops, from, origins);
    for (size_t i = 0; i < rings->count; i++)
        ARRAY_PUSH(loops, loop_along(&rings->items[origins[i]].points, origins[i] < narrow_count,
                                     feed_mm_s));
    free(origins);
    strokes_free(&stops);
}

bool beam_loops(const Patch *part, double kerf_mm, double feed_mm_s, BeamLoops *loops, Error *error)
{
    Patches one = patches_of_one(part), grown = {0};
    if (kerf_mm == 0)
        grown = patches_copy(&one);
    Strokes rings = {0};
    *loops = (BeamLoops){0};
    bool ok = kerf_mm == 0 || (region_offset(&one, kerf_mm / 2, ROUNDING_MM, &grown, error) &&
                               find_narrow_places(&one, &grown, kerf_mm, &rings, error));
    if (ok && grown.count != 1)
        ok = FAIL(error, PLANNER_FAULT, "its cut falls into %zu pieces", grown.count);
    if (ok) {
        const Patch *cut = &grown.items[0];
        size_t narrow_count = rings.count;
        for (size_t i = 0; i < cut->holes.count; i++)
            ARRAY_PUSH(&rings, (Stroke){points_copy(&cut->holes.items[i]), true});
        add_inner_loops(&rings, narrow_count, cut->outer.items[0], feed_mm_s, loops);
        ARRAY_PUSH(loops, loop_along(&cut->outer, false, feed_mm_s));
    }
    strokes_free(&rings);
    patches_free(&grown);
    return ok;
}

void beam_loops_free(BeamLoops *loops)
{
    for (size_t i = 0; i < loops->count; i++)
        toolpath_free(&loops->items[i].path);
    ARRAY_FREE(loops);
}
