/* The holes of a patch are joined to its outside by Prim's spanning tree, which crosses the least
 * leather. */
#include "plan/route/bridges.h"

#include "geometry/simplify.h"

#define PROBE_TOLERANCE_MM 0.05
#define OFF_EDGE_MM 0.12
/* Whatever dye.bridge_slack_mm allows, no bridge is chosen that is more than this much wider. */
#define WIDER_SHARE 0.25
/* Bridges that differ by less than this are the same, as far as the probes can tell. */
#define SAME_WIDTH_MM 0.1
enum { MOST_BRIDGES = 24, PROBES_ROUND = 200, CLEARING_STEPS = 24 };

/* One ring of a patch as the spanning tree sees it. */
typedef struct {
    int space;
    EdgeIndex edges;
    Points probes;
    Box box;
    double width_mm;           /* to the nearest ring in the tree */
    size_t nearest, narrowest; /* that ring, and our probe that is nearest to it */
    bool joined;
} Shore;

static int hole_holding(const Spaces *spaces, const Box *boxes, Vec2 point, int except_patch)
{
    int best = 0;
    double best_mm2 = INFINITY;
    for (size_t i = 1; i < spaces->spaces.count; i++) {
        const Space *space = &spaces->spaces.items[i];
        if (space->patch == except_patch || (boxes && !box_contains(boxes[i], point)))
            continue;
        const Points *ring = patch_ring(&spaces->site->outlines->items[space->patch], space->ring);
        if (ring_contains(ring, point) && fabs(ring_area(ring)) < best_mm2) {
            best_mm2 = fabs(ring_area(ring));
            best = (int)i;
        }
    }
    return best;
}

Spaces spaces_create(const DyeSite *site)
{
    Spaces spaces = {.site = site};
    ARRAY(Box) boxes = {0};
    ARRAY_PUSH(&spaces.spaces, (Space){.patch = -1, .wanted = true});
    ARRAY_PUSH(&boxes, site->limits);
    for (size_t i = 0; i < site->outlines->count; i++) {
        const Polylines *holes = &site->outlines->items[i].holes;
        ARRAY_PUSH(&spaces.first_hole, (int)spaces.spaces.count);
        for (size_t hole = 0; hole < holes->count; hole++) {
            ARRAY_PUSH(&spaces.spaces, (Space){.patch = (int)i, .ring = (int)hole + 1});
            ARRAY_PUSH(&boxes, points_bounds(&holes->items[hole]));
        }
    }
    for (size_t i = 0; i < site->outlines->count; i++)
        ARRAY_PUSH(&spaces.around, hole_holding(&spaces, boxes.items,
                                                site->outlines->items[i].outer.items[0], (int)i));
    ARRAY_FREE(&boxes);
    return spaces;
}

int spaces_beside(const Spaces *spaces, int patch, int ring)
{
    return ring > 0 ? spaces->first_hole.items[patch] + ring - 1 : spaces->around.items[patch];
}

int spaces_at(const Spaces *spaces, Vec2 point)
{
    return hole_holding(spaces, NULL, point, -1);
}

void spaces_want(Spaces *spaces, int space)
{
    while (!spaces->spaces.items[space].wanted) {
        spaces->spaces.items[space].wanted = true;
        space = spaces->around.items[spaces->spaces.items[space].patch];
    }
}

/* Steps from a point just off an edge into the open, until the tip is clear of leather or can get
 * no clearer. */
static Vec2 step_clear(const DyeSite *site, Vec2 point)
{
    Vec2 best = point;
    double best_mm = 0;
    for (int i = 0; i < CLEARING_STEPS; i++) {
        EdgeHit hit = edge_index_nearest(&site->leather, point, site->offset_mm);
        if (hit.distance_mm > best_mm && box_contains(site->limits, point)) {
            best_mm = hit.distance_mm;
            best = point;
        }
        if (hit.distance_mm >= site->offset_mm - 0.01)
            break;
        /* No step is longer than the clearance, so none can reach other leather. */
        double step_mm = fmin(site->offset_mm - hit.distance_mm, 0.9 * hit.distance_mm);
        point = vec2_step(point, vec2_unit(vec2_sub(point, hit.point)), step_mm);
    }
    return best;
}

static Shore shore_of(const Points *ring, int space, bool with_probes)
{
    Shore shore = {.space = space, .box = points_bounds(ring), .width_mm = INFINITY};
    edge_index_add_ring(&shore.edges, ring, 0, 0);
    edge_index_build(&shore.edges);
    Points corners = {0};
    if (with_probes)
        simplify_ring(ring, PROBE_TOLERANCE_MM, &corners);
    double spacing_mm = fmax(1, ring_length(ring) / PROBES_ROUND);
    for (size_t i = 0; i < corners.count; i++) {
        Vec2 from = corners.items[i], to = corners.items[(i + 1) % corners.count];
        int pieces = (int)ceil(vec2_distance(from, to) / spacing_mm);
        for (int piece = 0; piece < pieces; piece++)
            ARRAY_PUSH(&shore.probes, vec2_mix(from, to, (double)piece / pieces));
    }
    ARRAY_FREE(&corners);
    return shore;
}

static void narrow_towards(Shore *hole, const Shore *shores, size_t other)
{
    if (!box_overlaps(box_grown(hole->box, hole->width_mm), shores[other].box))
        return;
    for (size_t i = 0; i < hole->probes.count; i++) {
        EdgeHit hit =
            edge_index_nearest(&shores[other].edges, hole->probes.items[i], hole->width_mm);
        if (hit.segment) {
            hole->width_mm = hit.distance_mm;
            hole->nearest = other;
            hole->narrowest = i;
        }
    }
}

/* Away from the leather at a point of its edge: the bisector, which in a sharp corner is the one
 * way that is sure. */
static Vec2 off_edge(Vec2 before, Vec2 at, Vec2 after)
{
    Vec2 heading = vec2_add(vec2_unit(vec2_sub(at, before)), vec2_unit(vec2_sub(after, at)));
    double half_corner_sine = fmax(vec2_length(heading) / 2, 0.04);
    return vec2_step(at, vec2_left(vec2_unit(heading)), -OFF_EDGE_MM / half_corner_sine);
}

static Vec2 off_shore(const Shore *shore, EdgeHit hit)
{
    const EdgeSegment *all = shore->edges.segments.items;
    size_t count = shore->edges.segments.count, i = (size_t)(hit.segment - all);
    bool at_start = vec2_distance(hit.point, all[i].from) < 1e-9;
    bool at_end = vec2_distance(hit.point, all[i].to) < 1e-9;
    return off_edge(all[at_start ? (i + count - 1) % count : i].from, hit.point,
                    all[at_end ? (i + 1) % count : i].to);
}

static bool passes_obstacle(const DyeSite *site, const Bridge *bridge)
{
    Vec2 way[] = {bridge->outside, bridge->outer_edge, bridge->inner_edge, bridge->inside};
    return obstacle_near_line(&site->tall, &(Points){way, COUNT_OF(way), 0}, site->obstacle_mm);
}

static bool bridge_at(const Spaces *spaces, const Shore *hole, const Shore *other, size_t probe,
                      Bridge *bridge)
{
    const DyeSite *site = spaces->site;
    const Vec2 *probes = hole->probes.items;
    size_t count = hole->probes.count;
    EdgeHit across = edge_index_nearest(&other->edges, probes[probe], INFINITY);
    Vec2 inside =
        off_edge(probes[(probe + count - 1) % count], probes[probe], probes[(probe + 1) % count]);
    *bridge = (Bridge){step_clear(site, off_shore(other, across)), across.point, probes[probe],
                       step_clear(site, inside)};
    return dye_site_patch_under(site, bridge->outside) < 0 &&
           dye_site_patch_under(site, bridge->inside) < 0 && !passes_obstacle(site, bridge);
}

/* Keeps the bridges no wider than `width_mm` whose two ends have `clearance_mm`. */
static void add_bridges(Spaces *spaces, const Shore *hole, const Shore *other, double width_mm,
                        double clearance_mm)
{
    Space *space = &spaces->spaces.items[hole->space];
    Ints narrow = {0};
    for (size_t i = 0; i < hole->probes.count; i++) {
        size_t probe = (hole->narrowest + i) % hole->probes.count;
        if (edge_index_nearest(&other->edges, hole->probes.items[probe], width_mm).segment)
            ARRAY_PUSH(&narrow, (int)probe);
    }
    for (size_t i = 0; i < narrow.count; i += 1 + narrow.count / MOST_BRIDGES) {
        Bridge bridge;
        if (bridge_at(spaces, hole, other, narrow.items[i], &bridge) &&
            dye_site_clearance(spaces->site, bridge.outside, clearance_mm) >= clearance_mm &&
            dye_site_clearance(spaces->site, bridge.inside, clearance_mm) >= clearance_mm)
            ARRAY_PUSH(&space->bridges, bridge);
    }
    ARRAY_FREE(&narrow);
}

static bool join(Spaces *spaces, Shore *hole, const Shore *other, Error *error)
{
    Space *space = &spaces->spaces.items[hole->space];
    space->parent = other->space;
    hole->joined = true;
    double narrowest_mm = hole->width_mm + SAME_WIDTH_MM, more_mm = WIDER_SHARE * hole->width_mm;
    double slack_mm = fmin(more_mm, spaces->site->settings->dye.bridge_slack_mm);
    double radius_mm = spaces->site->radius_mm - 0.02;
    /* Width and clearance. The narrowest bridge may end in a slit, where the tip is not clear. */
    double tries[][2] = {{narrowest_mm + slack_mm, radius_mm},
                         {narrowest_mm + more_mm, radius_mm},
                         {narrowest_mm, OFF_EDGE_MM / 2},
                         {INFINITY, OFF_EDGE_MM / 2}};
    for (size_t i = 0; i < COUNT_OF(tries) && space->bridges.count == 0; i++)
        add_bridges(spaces, hole, other, tries[i][0], tries[i][1]);
    Vec2 at = vec2_mix(hole->box.min, hole->box.max, 0.5);
    return space->bridges.count > 0 ||
           FAIL_AT(error, at.x, at.y, "Move the patch, or leave that hole out.",
                   "the tip has no way into the hole of patch %d near X%.1f Y%.1f",
                   space->patch + 1, at.x, at.y);
}

static bool span_shores(Spaces *spaces, Shore *shores, size_t count, Error *error)
{
    size_t newest = 0;
    for (size_t joined = 1; joined < count; joined++) {
        size_t next = 0;
        for (size_t i = 1; i < count; i++) {
            if (shores[i].joined)
                continue;
            narrow_towards(&shores[i], shores, newest);
            if (next == 0 || shores[i].width_mm < shores[next].width_mm)
                next = i;
        }
        if (!join(spaces, &shores[next], &shores[shores[next].nearest], error))
            return false;
        newest = next;
    }
    return true;
}

static bool connect_patch(Spaces *spaces, int patch, Error *error)
{
    const Patch *outline = &spaces->site->outlines->items[patch];
    ARRAY(Shore) shores = {0};
    for (size_t ring = 1; ring <= outline->holes.count; ring++) {
        int space = spaces_beside(spaces, patch, (int)ring);
        if (!spaces->spaces.items[space].wanted)
            continue;
        if (shores.count == 0)
            ARRAY_PUSH(&shores, shore_of(&outline->outer, spaces->around.items[patch], false));
        ARRAY_PUSH(&shores, shore_of(patch_ring(outline, ring), space, true));
    }
    bool connected = span_shores(spaces, shores.items, shores.count, error);
    for (size_t i = 0; i < shores.count; i++) {
        edge_index_free(&shores.items[i].edges);
        ARRAY_FREE(&shores.items[i].probes);
    }
    ARRAY_FREE(&shores);
    return connected;
}

bool spaces_connect(Spaces *spaces, Error *error)
{
    for (size_t patch = 0; patch < spaces->site->outlines->count; patch++)
        if (!connect_patch(spaces, (int)patch, error))
            return false;
    return true;
}

void spaces_free(Spaces *spaces)
{
    for (size_t i = 0; i < spaces->spaces.count; i++)
        ARRAY_FREE(&spaces->spaces.items[i].bridges);
    ARRAY_FREE(&spaces->spaces);
    ARRAY_FREE(&spaces->first_hole);
    ARRAY_FREE(&spaces->around);
}
