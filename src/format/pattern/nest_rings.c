/* A ring inside a part is a hole, and a ring inside a hole is a part again. A ring that touches a
 * part's edge from inside only marks a place, such as a pocket's; on a sheet it is a defect. */
#include "format/pattern/assemble.h"
#include "geometry/edge_index.h"
#include "geometry/region.h"

/* Rings this near touch: two flattenings of one curve differ by less. */
static const double TOUCH_MM = 0.02;
/* A ring of less is a dot or a slit. It is a circle of 0.1 mm. */
static const double LEAST_RING_MM2 = 0.008;
/* One that is longer all round is a slit, and the user is told that it is left out. */
static const double MOST_DOT_MM = 1;
/* A ring may cross itself in loops up to this size or share, which grading leaves at corners. */
static const double MOST_TANGLE_MM2 = 1, MOST_TANGLE_SHARE = 1e-4;
/* No leather is this narrow all round: two such rings are the two sides of one thick line. */
static const double LEAST_RIM_MM = 0.5;

typedef enum { RING_DROPPED, RING_OUTER, RING_HOLE } RingUse;

typedef struct {
    Points points;
    Box box;
    double area_mm2, length_mm;
    RingUse use;
    size_t shape;
} NestedRing;

typedef struct {
    ARRAY(NestedRing) rings; /* the largest first */
    EdgeIndex index;
    bool is_sheet;
} Nesting;

typedef enum { APART, INSIDE, INSIDE_TOUCHING, SAME, CROSSING } Relation;

static int by_falling_area(const void *one, const void *other)
{
    double more = ((const NestedRing *)other)->area_mm2 - ((const NestedRing *)one)->area_mm2;
    return (more > 0) - (more < 0);
}

static bool is_of(const EdgeSegment *segment, void *owner)
{
    return segment->owner == *(int *)owner;
}

static EdgeHit near_ring(const Nesting *nesting, int ring, Vec2 from, Vec2 to)
{
    return edge_index_nearest_to_move(&nesting->index, from, to, TOUCH_MM, is_of, &ring);
}

/* The side of the larger ring can change only where the two touch, so it is tested only there. */
static Relation relate(const Nesting *nesting, const Points *ring, int larger, Vec2 *place)
{
    const Points *other = &nesting->rings.items[larger].points;
    bool touches = false, sides[2] = {false, false}, side_known = false;
    for (size_t i = 0; i < ring->count; i++) {
        Vec2 from = ring->items[i], to = ring->items[(i + 1) % ring->count];
        EdgeHit hit = near_ring(nesting, larger, from, to);
        touches |= hit.segment != NULL;
        if (!hit.segment && side_known)
            continue;
        side_known = !hit.segment;
        Vec2 probes[] = {from, vec2_mix(from, to, 0.5), to};
        for (size_t k = 0; k < (hit.segment ? COUNT_OF(probes) : 1); k++)
            if (!near_ring(nesting, larger, probes[k], probes[k]).segment)
                sides[ring_contains(other, probes[k])] = true;
        *place = hit.segment ? hit.point : *place;
        if (sides[0] && sides[1])
            return CROSSING;
    }
    return sides[0] ? APART : !sides[1] ? SAME : touches ? INSIDE_TOUCHING : INSIDE;
}

static bool fail_crossing(Vec2 at, Error *error)
{
    return FAIL_AT(
        error, at.x, at.y,
        "Draw each part and hole as one line, apart from the others. " ASSEMBLE_NOT_AN_EDGE,
        "two edges cross at X%.1f Y%.1f", at.x, at.y);
}

static bool place_ring(Nesting *nesting, int number, Patches *shapes, LeftOut *left_out,
                       Error *error)
{
    NestedRing *ring = &nesting->rings.items[number];
    const NestedRing *parent = NULL;
    for (int i = number - 1; i >= 0 && !parent; i--) {
        const NestedRing *larger = &nesting->rings.items[i];
        if (larger->use == RING_DROPPED || !box_overlaps(larger->box, ring->box))
            continue;
        Vec2 place = ring->points.items[0];
        Relation relation = relate(nesting, &ring->points, i, &place);
        if (relation == CROSSING)
            return fail_crossing(place, error);
        if ((relation == INSIDE_TOUCHING && larger->use == RING_OUTER && !nesting->is_sheet) ||
            (relation == INSIDE &&
             larger->area_mm2 - ring->area_mm2 < LEAST_RIM_MM * larger->length_mm)) {
            left_out_count(&left_out->inner, &left_out->first_inner, place);
            return true;
        }
        if (relation == SAME)
            return true;
        parent = relation == APART ? NULL : larger;
    }
    ring->use = parent && parent->use == RING_OUTER ? RING_HOLE : RING_OUTER;
    ring->shape = shapes->count;
    if (ring->use == RING_HOLE)
        ARRAY_PUSH(&shapes->items[parent->shape].holes, points_copy(&ring->points));
    else
        ARRAY_PUSH(shapes, (Patch){.outer = points_copy(&ring->points)});
    return true;
}

/* Accepts what only touches itself, such as a slit drawn there and back, or holes side by side. */
static bool untangle(Patch *shape, Error *error)
{
    Patches one = patches_of_one(shape), repaired = {0};
    Error tangle = {0};
    if (region_check(&one, &tangle))
        return true;
    bool ok = region_repair(&one, &repaired, NULL) && repaired.count;
    size_t largest = 0;
    double all_mm2 = 0;
    for (size_t i = 0; ok && i < repaired.count; i++) {
        all_mm2 += patch_area(&repaired.items[i]);
        if (patch_area(&repaired.items[i]) > patch_area(&repaired.items[largest]))
            largest = i;
    }
    double most_mm2 = fmax(MOST_TANGLE_MM2, MOST_TANGLE_SHARE * all_mm2);
    ok = ok && all_mm2 - patch_area(&repaired.items[largest]) < most_mm2 &&
         fabs(all_mm2 - patch_area(shape)) < 2 * most_mm2;
    if (ok) {
        patch_free(shape);
        *shape = patch_copy(&repaired.items[largest]);
    }
    patches_free(&repaired);
    return ok || fail_crossing(vec2(tangle.x_mm, tangle.y_mm), error);
}

static int left_to_right(const void *one, const void *other)
{
    Vec2 a = ((const NestedRing *)one)->box.min, b = ((const NestedRing *)other)->box.min;
    return a.x != b.x ? (a.x > b.x) - (a.x < b.x) : (a.y < b.y) - (a.y > b.y);
}

/* A figure of eight has no area by its sign, but is no slit: it must be kept, to be refused. */
static bool is_slit(const Points *ring)
{
    double swept_mm2 = 0;
    for (size_t i = 2; i < ring->count; i++)
        swept_mm2 += fabs(vec2_cross(vec2_sub(ring->items[i - 1], ring->items[0]),
                                     vec2_sub(ring->items[i], ring->items[0]))) /
                     2;
    if (swept_mm2 < LEAST_RING_MM2 || fabs(ring_area(ring)) >= LEAST_RING_MM2)
        return swept_mm2 < LEAST_RING_MM2;
    Patches one = patches_of_one(&(Patch){.outer = *ring}), repaired = {0};
    bool slit = region_repair(&one, &repaired, NULL);
    for (size_t i = 0; i < repaired.count; i++)
        slit &= patch_area(&repaired.items[i]) < MOST_TANGLE_MM2;
    patches_free(&repaired);
    return slit;
}

static Nesting take_rings(Polylines *rings, LeftOut *left_out)
{
    Nesting nesting = {0};
    for (size_t i = 0; i < rings->count; i++) {
        Points *ring = &rings->items[i];
        bool slit = is_slit(ring);
        if (slit && ring_length(ring) > MOST_DOT_MM)
            left_out_count(&left_out->inner, &left_out->first_inner, ring->items[0]);
        if (slit)
            ARRAY_FREE(ring);
        else
            ARRAY_PUSH(&nesting.rings,
                       (NestedRing){*ring, points_bounds(ring), .area_mm2 = fabs(ring_area(ring)),
                                    .length_mm = ring_length(ring)});
    }
    ARRAY_FREE(rings);
    if (nesting.rings.count > 1) {
        qsort(nesting.rings.items, nesting.rings.count, sizeof(NestedRing), by_falling_area);
        for (size_t i = 0; i < nesting.rings.count; i++)
            edge_index_add_ring(&nesting.index, &nesting.rings.items[i].points, (int)i, 0);
        edge_index_build(&nesting.index);
    }
    return nesting;
}

bool nest_rings(Polylines *rings, bool is_sheet, Patches *shapes, LeftOut *left_out, Error *error)
{
    if (rings->count > SKETCH_MOST_RINGS) {
        polylines_free(rings);
        return FAIL(error, SKETCH_SIMPLIFY, "it has more than %d parts and holes",
                    SKETCH_MOST_RINGS);
    }
    Nesting nesting = take_rings(rings, left_out);
    nesting.is_sheet = is_sheet;
    Patches found = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < nesting.rings.count; i++)
        ok = place_ring(&nesting, (int)i, &found, left_out, error);
    if (nesting.rings.count)
        qsort(nesting.rings.items, nesting.rings.count, sizeof(NestedRing), left_to_right);
    for (size_t i = 0; i < nesting.rings.count; i++) {
        NestedRing *ring = &nesting.rings.items[i];
        if (ring->use == RING_OUTER) {
            ARRAY_PUSH(shapes, found.items[ring->shape]);
            patch_orient(&ARRAY_LAST(shapes));
            ok = ok && untangle(&ARRAY_LAST(shapes), error);
        }
        ARRAY_FREE(&ring->points);
    }
    ARRAY_FREE(&found);
    ARRAY_FREE(&nesting.rings);
    edge_index_free(&nesting.index);
    return ok;
}
