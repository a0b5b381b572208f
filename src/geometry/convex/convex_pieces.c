/* Hertel and Mehlhorn's method: triangles are joined across every cut that convexity can spare.
 * The order of the cuts decides how many pieces are left, so several orders are tried. */
#include "geometry/convex/convex_pieces.h"

#include <string.h>

#include "base/random.h"
#include "geometry/region.h"

enum { ORDERS = 24, SIDES_FOR_ALL_ORDERS = 1500 };
/* A corner that turns by less than this is no corner. Over 10 m it strays by 0.00001 mm. */
static const double STRAIGHT_RAD = 1e-9;
/* Nor is one that lies this near the line between its neighbours. An offset leaves such points
 * where it closes a slit, some so close together that their edge has no true direction. */
static const double ON_LINE_MM = 1e-5;

/* One side of a triangle, with the material on its left. */
typedef struct {
    Vec2 from;
    int next, previous;
    int twin; /* the same cut in the triangle beside it, or -1 */
    bool gone;
} Side;

typedef ARRAY(Side) Sides;

typedef struct {
    double key[4];
    int side;
} Sorted;

typedef ARRAY(Sorted) SortedSides;

static int by_key(const void *a, const void *b)
{
    const Sorted *first = a, *second = b;
    for (int i = 0; i < 4; i++)
        if (first->key[i] != second->key[i])
            return first->key[i] < second->key[i] ? -1 : 1;
    return 0;
}

static Vec2 side_vector(const Side *sides, int side)
{
    return vec2_sub(sides[sides[side].next].from, sides[side].from);
}

static void find_twins(Sides *sides)
{
    Sorted *ends = NEW(Sorted, sides->count);
    for (size_t i = 0; i < sides->count; i++) {
        Vec2 a = sides->items[i].from, b = sides->items[sides->items[i].next].from;
        bool forward = a.x < b.x || (a.x == b.x && a.y < b.y);
        ends[i] = forward ? (Sorted){{a.x, a.y, b.x, b.y}, (int)i}
                          : (Sorted){{b.x, b.y, a.x, a.y}, (int)i};
    }
    qsort(ends, sides->count, sizeof *ends, by_key);
    for (size_t i = 0; i + 1 < sides->count; i++)
        if (!by_key(&ends[i], &ends[i + 1])) {
            sides->items[ends[i].side].twin = ends[i + 1].side;
            sides->items[ends[i + 1].side].twin = ends[i].side;
            i++;
        }
    free(ends);
}

static Sides sides_of(const Patches *triangles)
{
    Sides sides = {0};
    for (size_t t = 0; t < triangles->count; t++)
        for (int i = 0, first = 3 * (int)t; i < 3; i++)
            ARRAY_PUSH(&sides, (Side){triangles->items[t].outer.items[i], first + (i + 1) % 3,
                                      first + (i + 2) % 3, -1, false});
    find_twins(&sides);
    return sides;
}

/* Positive to the left, 0 when straight on. */
static double bend(const Side *sides, int before, int after)
{
    Vec2 in = vec2_unit(side_vector(sides, before)), out = vec2_unit(side_vector(sides, after));
    double sine = vec2_cross(in, out);
    return fabs(sine) < STRAIGHT_RAD && vec2_dot(in, out) > 0 ? 0 : sine;
}

/* Those of its piece, without the two at the ends of `cut`. */
static size_t other_corners(const Side *sides, int cut)
{
    size_t count = 0;
    for (int side = sides[cut].next; sides[side].next != cut; side = sides[side].next)
        count += bend(sides, side, sides[side].next) != 0;
    return count;
}

static bool join_across(Side *sides, int cut, size_t most_corners)
{
    const int both[2] = {cut, sides[cut].twin};
    size_t corners = 0;
    for (int i = 0; i < 2; i++) {
        double turn = bend(sides, sides[both[i]].previous, sides[both[1 - i]].next);
        if (turn < 0 || sides[sides[both[i]].next].twin == sides[both[1 - i]].previous)
            return false;
        corners += (turn > 0) + other_corners(sides, both[i]);
    }
    if (corners > most_corners)
        return false;
    for (int i = 0; i < 2; i++) {
        int before = sides[both[i]].previous, after = sides[both[1 - i]].next;
        sides[before].next = after;
        sides[after].previous = before;
        sides[both[i]].gone = true;
    }
    return true;
}

/* Long cuts go first, which leaves stout pieces. Returns how many cuts went. */
static size_t join_all(Sides *sides, size_t most_corners, double disorder, Random *random)
{
    SortedSides cuts = {0};
    for (int i = 0; i < (int)sides->count; i++)
        if (sides->items[i].twin > i) {
            double length = vec2_length(side_vector(sides->items, i));
            ARRAY_PUSH(&cuts, (Sorted){{-length * exp(disorder * random_normal(random)), i}, i});
        }
    if (cuts.count)
        qsort(cuts.items, cuts.count, sizeof *cuts.items, by_key);
    size_t joined = 0;
    for (size_t i = 0; i < cuts.count; i++)
        joined += join_across(sides->items, cuts.items[i].side, most_corners);
    ARRAY_FREE(&cuts);
    return joined;
}

/* False when no area is left. */
static bool keep_true_corners(Points *ring)
{
    for (size_t before = SIZE_MAX; ring->count >= 3 && ring->count < before;) {
        Vec2 *at = ring->items;
        before = ring->count;
        ring->count = 0;
        for (size_t i = 0; i < before; i++) {
            Vec2 previous = at[(ring->count ? ring->count : before) - 1],
                 next = at[(i + 1) % before];
            if (vec2_distance(at[i], segment_nearest(previous, next, at[i])) > ON_LINE_MM)
                at[ring->count++] = at[i];
        }
    }
    return ring->count >= 3;
}

/* The rings that have no area are left out. */
static Patches with_true_corners(const Patches *area)
{
    Patches clean = {0};
    for (size_t i = 0; i < area->count; i++) {
        Patch patch = {0};
        for (size_t k = 0; k <= area->items[i].holes.count && (!k || patch.outer.count); k++) {
            Points ring = points_copy(patch_ring(&area->items[i], k));
            if (!keep_true_corners(&ring))
                ARRAY_FREE(&ring);
            else if (k)
                ARRAY_PUSH(&patch.holes, ring);
            else
                patch.outer = ring;
        }
        if (patch.outer.count)
            ARRAY_PUSH(&clean, patch);
    }
    return clean;
}

static void collect(Sides *sides, Polylines *pieces)
{
    Side *all = sides->items;
    for (int first = 0; first < (int)sides->count; first++) {
        Points ring = {0};
        for (int side = first; !all[side].gone; side = all[side].next) {
            if (bend(all, all[side].previous, side) != 0)
                ARRAY_PUSH(&ring, all[side].from);
            all[side].gone = true;
        }
        if (keep_true_corners(&ring))
            ARRAY_PUSH(pieces, ring);
        else
            ARRAY_FREE(&ring);
    }
}

bool convex_pieces(const Patches *area, size_t most_corners, Polylines *pieces, Error *error)
{
    Patches clean = with_true_corners(area), triangles = {0};
    /* Where two rings touch, dropping a point can make them cross. */
    bool ok = region_triangulate(region_check(&clean, NULL) ? &clean : area, &triangles, error);
    patches_free(&clean);
    if (ok && triangles.count) {
        Sides loose = sides_of(&triangles), best = {0};
        Random random = {1};
        size_t most_joined = 0;
        for (int order = 0; order < (loose.count > SIDES_FOR_ALL_ORDERS ? 1 : ORDERS); order++) {
            Sides trial = loose;
            trial.items = memory_copy(loose.items, loose.count, sizeof(Side));
            size_t joined = join_all(&trial, most_corners, 0.05 * order, &random);
            if (order && joined <= most_joined) {
                ARRAY_FREE(&trial);
                continue;
            }
            ARRAY_FREE(&best);
            best = trial;
            most_joined = joined;
        }
        collect(&best, pieces);
        ARRAY_FREE(&best);
        ARRAY_FREE(&loose);
    }
    patches_free(&triangles);
    return ok;
}
