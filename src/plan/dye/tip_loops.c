/* Most patches take rolled_offset(). For the others, GEOS decides where the tip can go, and the
 * measured outline decides exactly where it does go.
 *
 * GEOS smooths hollows by a hundredth of the offset, which alone would double our error, and it is
 * slow on a finely measured outline. So it is given a coarse one and a slightly larger offset, and
 * its points are then drawn in to the exact distance. A point drawn towards its nearest edge comes
 * no closer than that to any other. */
#include "plan/dye/tip_loops.h"

#include "geometry/edge_index.h"
#include "geometry/region.h"
#include "geometry/simplify.h"
#include "plan/route/rolled_offset.h"

#define COARSE_MM 0.015
/* An outline that keeps more vertices than this, even coarsely, is rough. */
#define ROUGH_VERTICES_PER_MM 2.0
#define SMOOTHING_MM 0.15
/* Chords are tried at their middles, so a bump narrower than half of this could slip through. */
#define LONGEST_CHORD_MM 1.0
#define SHORTEST_CHORD_MM 0.06

typedef struct {
    const EdgeIndex *edges;
    double offset_mm, tolerance_mm;
    Points ring;
} ExactOffset;

typedef struct {
    Vec2 rough, exact;
} Station;

static Station tighten(const ExactOffset *exact, Vec2 rough)
{
    EdgeHit hit = edge_index_nearest(exact->edges, rough, 1.1 * exact->offset_mm + 0.2);
    if (!hit.segment || hit.distance_mm <= 0)
        return (Station){rough, rough};
    return (Station){rough, vec2_mix(hit.point, rough, exact->offset_mm / hit.distance_mm)};
}

/* Adds the points from `from` up to, but without, `to`. */
static void add_span(ExactOffset *exact, Station from, Station to)
{
    double length_mm = vec2_distance(from.rough, to.rough);
    if (length_mm > SHORTEST_CHORD_MM) {
        Station middle = tighten(exact, vec2_mix(from.rough, to.rough, 0.5));
        Vec2 foot = segment_nearest(from.exact, to.exact, middle.exact);
        if (vec2_distance(foot, middle.exact) > exact->tolerance_mm) {
            add_span(exact, from, middle);
            add_span(exact, middle, to);
            return;
        }
    }
    ARRAY_PUSH(&exact->ring, from.exact);
}

static TipLoop tighten_ring(ExactOffset *exact, const Points *rough)
{
    exact->ring.count = 0;
    /* The bump that a small tip makes of a burr is short too. */
    double longest_mm = LONGEST_CHORD_MM * clamp(sqrt(exact->offset_mm / 2), 0.2, 1);
    Station from = tighten(exact, rough->items[0]);
    for (size_t i = 0; i < rough->count; i++) {
        Vec2 a = rough->items[i], b = rough->items[(i + 1) % rough->count];
        int pieces = (int)ceil(vec2_distance(a, b) / longest_mm);
        for (int piece = 1; piece <= pieces; piece++) {
            Station to = tighten(exact, vec2_mix(a, b, (double)piece / pieces));
            add_span(exact, from, to);
            from = to;
        }
    }
    EdgeHit hit = edge_index_nearest(exact->edges, from.exact, INFINITY);
    return (TipLoop){track_of_ring(&exact->ring), hit.segment->ring};
}

/* Adds an area that holds everything within the offset. On a rough edge each burr's arc crosses
 * those of all its neighbours, which costs GEOS dearly; a small offset first fills in the
 * roughness. */
static bool sweep(const Patch *patch, double offset_mm, bool may_smooth, Patches *swept,
                  Error *error)
{
    Patch coarse = simplify_patch(patch, COARSE_MM);
    Patches one = patches_of_one(&coarse), smooth = {0};
    bool rough = may_smooth && offset_mm > 3 * SMOOTHING_MM &&
                 (double)coarse.outer.count > ROUGH_VERTICES_PER_MM * ring_length(&coarse.outer);
    bool done = region_offset(&one, (rough ? SMOOTHING_MM : offset_mm) + 2 * COARSE_MM, COARSE_MM,
                              rough ? &smooth : swept, error);
    for (size_t i = 0; done && i < smooth.count; i++)
        done = sweep(&smooth.items[i], offset_mm - SMOOTHING_MM, false, swept, error);
    patches_free(&smooth);
    patch_free(&coarse);
    return done;
}

static bool add_rolled(const Patch *patch, double offset_mm, double tolerance_mm, TipLoops *loops)
{
    Patch grown = {0};
    if (!rolled_offset(patch, offset_mm, tolerance_mm, &grown))
        return false;
    for (size_t ring = 0; ring <= grown.holes.count; ring++)
        if (patch_ring(&grown, ring)->count > 0)
            ARRAY_PUSH(loops, (TipLoop){track_of_ring(patch_ring(&grown, ring)), (int)ring});
    patch_free(&grown);
    return true;
}

bool tip_loops(const Patch *patch, double offset_mm, double tolerance_mm, TipLoops *loops,
               Error *error)
{
    if (add_rolled(patch, offset_mm, tolerance_mm, loops))
        return true;
    Patches swept = {0};
    bool done = sweep(patch, offset_mm, true, &swept, error);
    EdgeIndex edges = {0};
    edge_index_add_patch(&edges, patch, 0);
    edge_index_build(&edges);
    ExactOffset exact = {&edges, offset_mm, tolerance_mm, {0}};
    for (size_t i = 0; i < swept.count; i++)
        for (size_t ring = 0; ring <= swept.items[i].holes.count; ring++)
            ARRAY_PUSH(loops, tighten_ring(&exact, patch_ring(&swept.items[i], ring)));
    ARRAY_FREE(&exact.ring);
    edge_index_free(&edges);
    patches_free(&swept);
    return done;
}

void tip_loops_free(TipLoops *loops)
{
    for (size_t i = 0; i < loops->count; i++)
        track_free(&loops->items[i].track);
    ARRAY_FREE(loops);
}
