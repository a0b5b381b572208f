/* Pegs are set closely along a ring, and the offset is the rim of the discs about them. As in
 * Graham's scan for a convex hull, a peg is dropped when its two neighbours' discs hide all of its
 * own. So no part of the true rim is lost. What is left is the true rim, unless distant pegs hide
 * some of it too: that is checked last. */
#include "plan/route/rolled_offset.h"

#include "geometry/edge_index.h"

/* Closer pegs than this would be slower than GEOS, and more would take over 10 MB. */
#define CLOSEST_PEGS_MM 0.04
enum { MOST_PEGS = 180000 };
#define LONGEST_CHORD_MM 1.0
/* Vertices nearer than this are one. */
#define SAME_PLACE_MM 1e-6

typedef struct {
    Vec2 at;
    Vec2 crossing; /* of its disc with the one before, outside the ring; from `at` */
    Vec2 normal;   /* of the edge that leads to it, as long as the offset */
    bool bridged;  /* pegs were dropped just before it, so no edge leads to it */
    bool on_straight;
} Peg;

typedef struct {
    double offset_mm, tolerance_mm, spacing_mm;
    Vec2 turn; /* the cosine and sine of the widest that one chord may stand for */
    ARRAY(Peg) pegs;
    size_t first; /* those before it are dropped */
} Roller;

static Vec2 crossing_of(const Roller *roller, Vec2 from, Vec2 to)
{
    Vec2 along = vec2_sub(to, from);
    double squared = roller->offset_mm * roller->offset_mm / vec2_dot(along, along) - 0.25;
    return vec2_step(vec2_scale(along, -0.5), vec2_left(along), squared > 0 ? -sqrt(squared) : 0);
}

/* Where the peg's disc leaves off, from the peg. */
static Vec2 last_spoke(const Peg *peg, const Peg *next)
{
    return vec2_add(vec2_sub(next->at, peg->at), next->crossing);
}

static bool turns_left(const Peg *before, const Peg *peg, const Peg *next)
{
    return vec2_cross(vec2_sub(peg->at, before->at), vec2_sub(next->at, peg->at)) > 0;
}

/* If the peg is hidden, joins `next` to the one before it. */
static bool drop_if_hidden(const Roller *roller, const Peg *before, const Peg *peg, Peg *next)
{
    if (vec2_cross(peg->crossing, last_spoke(peg, next)) >= 0 || turns_left(before, peg, next))
        return false;
    next->crossing = crossing_of(roller, before->at, next->at);
    next->bridged = true;
    return true;
}

static void drop_before(Roller *roller, Peg *next)
{
    while (roller->pegs.count >= roller->first + 2 &&
           drop_if_hidden(roller, &ARRAY_LAST(&roller->pegs) - 1, &ARRAY_LAST(&roller->pegs), next))
        roller->pegs.count--;
}

static void peg_edge(Roller *roller, Vec2 from, Vec2 to)
{
    Vec2 along = vec2_sub(to, from);
    double length_mm = vec2_length(along);
    size_t pieces = (size_t)(length_mm / roller->spacing_mm) + 1;
    Vec2 step = vec2_scale(along, 1 / (double)pieces);
    Peg each = {.crossing = crossing_of(roller, vec2(0, 0), step),
                .normal = vec2_scale(vec2_left(along), -roller->offset_mm / length_mm)};
    for (size_t i = 1; i <= pieces; i++) {
        Peg peg = each;
        peg.at = vec2_step(from, step, (double)i);
        peg.on_straight = i < pieces;
        drop_before(roller, &peg);
        ARRAY_PUSH(&roller->pegs, peg);
    }
}

/* Leaves the pegs that show, and returns how many. */
static size_t peg_ring(Roller *roller, const Points *ring)
{
    roller->pegs.count = roller->first = 0;
    Vec2 from = ARRAY_LAST(ring);
    for (size_t i = 0; i < ring->count; i++) {
        Vec2 along = vec2_sub(ring->items[i], from);
        if (vec2_dot(along, along) < SAME_PLACE_MM * SAME_PLACE_MM)
            continue;
        peg_edge(roller, from, ring->items[i]);
        from = ring->items[i];
    }
    /* The same, across the place where the ring closes. */
    while (roller->pegs.count >= roller->first + 3) {
        Peg *first = &roller->pegs.items[roller->first], *last = &ARRAY_LAST(&roller->pegs);
        if (drop_if_hidden(roller, last - 1, last, first))
            roller->pegs.count--;
        else if (drop_if_hidden(roller, last, first, first + 1))
            roller->first++;
        else
            break;
    }
    return roller->pegs.count - roller->first;
}

/* Adds the points between two spokes of a disc, anticlockwise. */
static void add_arc(const Roller *roller, Vec2 centre, Vec2 from, Vec2 to, Points *rim)
{
    Vec2 turn = roller->turn;
    double one_chord = turn.x * roller->offset_mm * roller->offset_mm * (1 - 1e-6);
    while (vec2_dot(from, to) < one_chord) {
        from = vec2_step(vec2_scale(from, turn.x), vec2_left(from), turn.y);
        ARRAY_PUSH(rim, vec2_add(centre, from));
    }
}

/* Beside an edge, the rim runs straight from disc to disc and does not dip to their crossing. */
static void add_rim(const Roller *roller, const Peg *before, const Peg *peg, const Peg *next,
                    Points *rim)
{
    Vec2 end = last_spoke(peg, next), start = peg->bridged ? peg->crossing : peg->normal;
    if (peg->on_straight && !peg->bridged && !next->bridged) {
        Vec2 point = vec2_add(peg->at, start);
        double most_mm = LONGEST_CHORD_MM - 2 * roller->spacing_mm;
        if (rim->count == 0 || vec2_distance(point, ARRAY_LAST(rim)) > most_mm)
            ARRAY_PUSH(rim, point);
        return;
    }
    Vec2 stop = next->bridged ? end : next->normal;
    if (vec2_cross(start, stop) > 0 || turns_left(before, peg, next)) {
        ARRAY_PUSH(rim, vec2_add(peg->at, start));
        add_arc(roller, peg->at, start, stop, rim);
        if (!next->bridged && vec2_distance(start, stop) > SAME_PLACE_MM)
            ARRAY_PUSH(rim, vec2_add(peg->at, stop));
    } else if (peg->bridged) {
        ARRAY_PUSH(rim, vec2_add(peg->at, start));
    } else if (!next->bridged) {
        Vec2 middle = vec2_unit(vec2_add(peg->crossing, end));
        ARRAY_PUSH(rim, vec2_step(peg->at, middle, roller->offset_mm));
    }
}

/* 1 when a direction turns anticlockwise past the X axis, -1 when clockwise, and otherwise 0. */
static int passes_axis(Vec2 from, Vec2 to)
{
    double turn = vec2_cross(from, to);
    return (from.y < 0 && to.y >= 0 && turn > 0) - (to.y < 0 && from.y >= 0 && turn < 0);
}

/* How often the heading goes round. A twist in the ring changes it. */
static int turns_of(const Points *ring)
{
    int turns = 0;
    Vec2 from = ARRAY_LAST(ring), heading = {0, 0}, first = {0, 0};
    for (size_t i = 0; i < ring->count; from = ring->items[i++]) {
        Vec2 along = vec2_sub(ring->items[i], from);
        if (along.x == 0 && along.y == 0)
            continue;
        first = first.x == 0 && first.y == 0 ? along : first;
        turns += passes_axis(heading, along);
        heading = along;
    }
    return turns + passes_axis(heading, first);
}

/* Such a ring cannot cross itself. */
static bool goes_once_round_its_middle(const Points *ring)
{
    Vec2 middle = ring_centroid(ring), from = vec2_sub(ARRAY_LAST(ring), middle);
    int turns = 0;
    for (size_t i = 0; i < ring->count; i++) {
        Vec2 to = vec2_sub(ring->items[i], middle);
        if (!(vec2_cross(from, to) > 0))
            return false;
        turns += passes_axis(from, to);
        from = to;
    }
    return turns == 1;
}

static bool keeps_off(const Roller *roller, const Points *rim, const Points *ring)
{
    EdgeIndex edges = {0};
    edge_index_add_ring(&edges, ring, 0, 0);
    edge_index_build(&edges);
    double needed_mm = roller->offset_mm - 1.5 * roller->tolerance_mm;
    bool clear = true;
    for (size_t i = 0; clear && i < rim->count; i++) {
        Vec2 from = rim->items[i ? i - 1 : rim->count - 1];
        clear = isfinite(from.x + from.y) &&
                !edge_index_any_near_move(&edges, from, rim->items[i], needed_mm);
    }
    edge_index_free(&edges);
    return clear;
}

static bool roll_ring(Roller *roller, const Points *ring, bool is_hole, Points *rim)
{
    double most_pegs = (double)ring->count + ring_length(ring) / roller->spacing_mm;
    if (ring->count < 3 || !(most_pegs < MOST_PEGS) || turns_of(ring) != (is_hole ? -1 : 1))
        return false;
    ARRAY_RESERVE(&roller->pegs, (size_t)most_pegs);
    size_t count = peg_ring(roller, ring);
    if (count < 3)
        return is_hole;
    const Peg *pegs = roller->pegs.items + roller->first;
    ARRAY_RESERVE(rim, 2 * count + (size_t)(2 * M_PI / roller->turn.y));
    for (size_t i = 0; i < count; i++)
        add_rim(roller, &pegs[i ? i - 1 : count - 1], &pegs[i], &pegs[i + 1 < count ? i + 1 : 0],
                rim);
    return rim->count >= 3 &&
           ((!is_hole && goes_once_round_its_middle(rim)) || keeps_off(roller, rim, ring));
}

bool rolled_offset(const Patch *patch, double offset_mm, double tolerance_mm, Patch *grown)
{
    /* A chord c strays by c^2 / 8r from its arc. Between pegs, half the tolerance is allowed. */
    double chord_mm = fmin(sqrt(8 * offset_mm * tolerance_mm), fmin(LONGEST_CHORD_MM, offset_mm));
    Roller roller = {offset_mm, tolerance_mm, fmin(chord_mm / M_SQRT2, LONGEST_CHORD_MM / 2),
                     .turn = vec2_heading(chord_mm / offset_mm)};
    bool rolled = roller.spacing_mm >= CLOSEST_PEGS_MM &&
                  roll_ring(&roller, &patch->outer, false, &grown->outer);
    for (size_t i = 0; rolled && i < patch->holes.count; i++) {
        ARRAY_PUSH(&grown->holes, (Points){0});
        rolled = roll_ring(&roller, &patch->holes.items[i], true, &ARRAY_LAST(&grown->holes));
    }
    ARRAY_FREE(&roller.pegs);
    if (!rolled)
        patch_free(grown);
    return rolled;
}
