#include "vision/finish/untangle.h"

#include "geometry/edge_index.h"
#include "geometry/region.h"

/* A smaller piece that untangling pinches off is only a loop in the ring. */
#define SLIVER_MM2 0.25
/* A larger one is a grain of dust beside the edge, or leather on a thin neck. It is grown over a
 * gap up to this wide, and by the second more, so that the tip goes round it. */
#define WIDEST_PINCH_MM 1.5
#define OVERLAP_MM 0.1
#define CHORD_MM 0.01
/* Far more than rounding can make of a step that turns back. */
#define LEAST_SWEEP_MM2 1e-9

/* Drops what untangling has pinched off. */
static void drop_slivers(const Settings *settings, Patches *patches)
{
    double least_hole_mm2 = M_PI / 8 * pow(settings->outline.min_hole_mm, 2);
    size_t kept = 0;
    for (size_t i = 0; i < patches->count; i++) {
        Patch *patch = &patches->items[i];
        for (size_t hole = patch->holes.count; hole-- > 0;)
            if (-ring_area(&patch->holes.items[hole]) < least_hole_mm2) {
                ARRAY_FREE(&patch->holes.items[hole]);
                patch->holes.items[hole] = patch->holes.items[--patch->holes.count];
            }
        if (ring_area(&patch->outer) < fmin(SLIVER_MM2, settings->outline.min_area_mm2 / 2))
            patch_free(patch);
        else
            patches->items[kept++] = *patch;
    }
    patches->count = kept;
}

/* Whether a ring goes once round the middle of its box and never turns back, so that it cannot
 * cross itself. */
static bool is_star_shaped(const Points *ring, Box box)
{
    Vec2 middle = vec2_mix(box.min, box.max, 0.5), from = vec2_sub(ARRAY_LAST(ring), middle);
    int laps = 0;
    for (size_t i = 0; i < ring->count; i++) {
        Vec2 to = vec2_sub(ring->items[i], middle);
        if (!(vec2_cross(from, to) > LEAST_SWEEP_MM2))
            return false;
        laps += from.y < 0 && to.y >= 0;
        from = to;
    }
    return laps == 1;
}

/* Small plain patches that lie apart, as hundreds of tags do, need no full check. */
static bool is_untangled(const Patches *patches)
{
    Box *boxes = NEW(Box, patches->count);
    for (size_t i = 0; i < patches->count; i++)
        boxes[i] = points_bounds(&patches->items[i].outer);
    Patches doubtful = {0};
    for (size_t i = 0; i < patches->count; i++) {
        const Patch *patch = &patches->items[i];
        bool plain = !patch->holes.count && is_star_shaped(&patch->outer, boxes[i]);
        for (size_t other = 0; plain && other < patches->count; other++)
            plain = other == i || !box_overlaps(boxes[i], boxes[other]);
        if (!plain)
            ARRAY_PUSH(&doubtful, *patch);
    }
    bool untangled = !doubtful.count || region_check(&doubtful, NULL);
    ARRAY_FREE(&doubtful);
    free(boxes);
    return untangled;
}

static double gap_mm(const Points *ring, const EdgeIndex *others)
{
    double least_mm = INFINITY;
    for (size_t i = 0; i < ring->count; i++) {
        EdgeHit hit = edge_index_nearest(others, ring->items[i], WIDEST_PINCH_MM);
        if (hit.segment)
            least_mm = fmin(least_mm, hit.distance_mm);
    }
    return least_mm;
}

/* Left alone, a pinched-off piece would be a patch with no room for the tip beside it. */
static bool rejoin_pieces(const Settings *settings, Patches *patches, Error *error)
{
    Patches large = {0};
    for (size_t i = 0; i < patches->count; i++)
        if (ring_area(&patches->items[i].outer) >= settings->outline.min_area_mm2)
            ARRAY_PUSH(&large, patches->items[i]);
    EdgeIndex edges = edge_index_of_patches(&large);
    size_t count = patches->count;
    bool ok = true;
    for (size_t i = 0; i < count && ok; i++) {
        if (ring_area(&patches->items[i].outer) >= settings->outline.min_area_mm2)
            continue;
        double apart_mm = gap_mm(&patches->items[i].outer, &edges);
        Patches piece = patches_of_one(&patches->items[i]), grown = {0};
        ok = isinf(apart_mm) ||
             region_offset(&piece, apart_mm + OVERLAP_MM, CHORD_MM, &grown, error);
        for (size_t k = 0; k < grown.count; k++)
            ARRAY_PUSH(patches, grown.items[k]);
        ARRAY_FREE(&grown);
    }
    edge_index_free(&edges);
    ARRAY_FREE(&large);
    if (!ok || patches->count == count)
        return ok;
    Patches apart = *patches;
    *patches = (Patches){0};
    ok = region_repair(&apart, patches, error);
    patches_free(&apart);
    drop_slivers(settings, patches);
    return ok;
}

bool patches_untangle(const Settings *settings, Patches *measured, Patches *patches, Error *error)
{
    if (is_untangled(measured)) {
        *patches = *measured;
        *measured = (Patches){0};
        return true;
    }
    if (!region_repair(measured, patches, error))
        return false;
    drop_slivers(settings, patches);
    return rejoin_pieces(settings, patches, error);
}
