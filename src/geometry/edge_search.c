/* Searches the tree of an EdgeIndex. All distances here are squared, unless they say mm. */
#include "geometry/edge_tree.h"

#include "base/quad.h"

/* Single precision is out by less than this share of the largest coordinate: 32 roundings. */
#define ROUNDING_SHARE 2e-6

/* Each public function then carries only the tests that its kind of query needs. */
#define INLINED __attribute__((always_inline)) static inline

typedef struct {
    Vec2 from, to;
    bool is_point, takes_any;
    EdgeFilter filter;
    void *context;
} Query;

typedef struct {
    Quad x, y, along_x, along_y, per_squared_length;
} FourSegments;

/* A query in the tree's own numbers, the same in every lane. */
typedef struct {
    FourSegments move;
    Quad min_x, min_y, max_x, max_y;
    double slack_mm;
    float limit; /* what the tree puts further off than this cannot be the answer */
} Sieve;

/* One for each child of a branch, or each segment of a leaf. */
typedef struct {
    Quad half[EDGE_FAN / QUAD_LANES];
} FanDistances;

static double squared_move_distance(const Query *query, const EdgeSegment *segment, Vec2 *point)
{
    Vec2 a = segment->from, b = segment->to, along = vec2_sub(b, a);
    Vec2 move = vec2_sub(query->to, query->from);
    double side_a = vec2_cross(move, vec2_sub(a, query->from));
    double side_b = vec2_cross(move, vec2_sub(b, query->from));
    double side_from = vec2_cross(along, vec2_sub(query->from, a));
    double side_to = vec2_cross(along, vec2_sub(query->to, a));
    if (side_a * side_b < 0 && side_from * side_to < 0) {
        *point = vec2_mix(a, b, side_a / (side_a - side_b));
        return 0;
    }
    Vec2 ours[] = {segment_nearest(a, b, query->from), segment_nearest(a, b, query->to), a, b};
    Vec2 theirs[] = {query->from, query->to, segment_nearest(query->from, query->to, a),
                     segment_nearest(query->from, query->to, b)};
    double best = INFINITY;
    for (size_t i = 0; i < COUNT_OF(ours); i++) {
        if (vec2_squared_distance(ours[i], theirs[i]) < best) {
            best = vec2_squared_distance(ours[i], theirs[i]);
            *point = ours[i];
        }
    }
    return best;
}

INLINED void narrow(Sieve *sieve, double reach_mm)
{
    sieve->limit = (float)((reach_mm + sieve->slack_mm) * (reach_mm + sieve->slack_mm));
}

INLINED Sieve sieve_of(const EdgeIndex *index, const Query *query, double reach_mm)
{
    Vec2 from = vec2_sub(query->from, index->origin), to = vec2_sub(query->to, index->origin);
    Vec2 along = vec2_sub(to, from);
    Quad x = quad_of((float)from.x), y = quad_of((float)from.y);
    Quad to_x = quad_of((float)to.x), to_y = quad_of((float)to.y);
    double largest_mm = index->span_mm + fabs(from.x) + fabs(from.y) + fabs(to.x) + fabs(to.y);
    Sieve sieve = {{x, y, quad_of((float)along.x), quad_of((float)along.y),
                    quad_of(edge_per_squared_length(along))},
                   quad_least(x, to_x),
                   quad_least(y, to_y),
                   quad_most(x, to_x),
                   quad_most(y, to_y),
                   .slack_mm = ROUNDING_SHARE * largest_mm};
    narrow(&sieve, reach_mm);
    return sieve;
}

/* No segment in each of four boxes is nearer than this. */
INLINED Quad box_bounds(const Sieve *sieve, bool is_point, const EdgeBranch *branch, int first)
{
    Quad min_x = quad_load(branch->min_x + first), max_x = quad_load(branch->max_x + first);
    Quad min_y = quad_load(branch->min_y + first), max_y = quad_load(branch->max_y + first);
    Quad gap_x = quad_positive(quad_most(min_x - sieve->max_x, sieve->min_x - max_x));
    Quad gap_y = quad_positive(quad_most(min_y - sieve->max_y, sieve->min_y - max_y));
    Quad bound = gap_x * gap_x + gap_y * gap_y;
    if (is_point)
        return bound;
    /* A slanting move passes many boxes that its own box meets. */
    const FourSegments *move = &sieve->move;
    Quad low = (min_y - move->y) * move->along_x, high = (max_y - move->y) * move->along_x;
    Quad left = (min_x - move->x) * move->along_y, right = (max_x - move->x) * move->along_y;
    Quad aside = quad_positive(quad_most(quad_least(low, high) - quad_most(left, right),
                                         quad_least(left, right) - quad_most(low, high)));
    return quad_most(bound, aside * move->per_squared_length * aside);
}

/* `x` and `y` are from each segment's start. */
INLINED Quad point_distances(const FourSegments *segments, Quad x, Quad y)
{
    Quad share = (x * segments->along_x + y * segments->along_y) * segments->per_squared_length;
    share = quad_least(quad_positive(share), quad_of(1));
    x -= share * segments->along_x;
    y -= share * segments->along_y;
    return x * x + y * y;
}

/* Where rounding hides a crossing, an end of one segment is within that rounding of the other. */
INLINED Quad segment_distances(const Sieve *sieve, bool is_point, const EdgeLeaf *leaf, int first)
{
    const FourSegments *move = &sieve->move;
    FourSegments edges = {quad_load(leaf->x + first), quad_load(leaf->y + first),
                          quad_load(leaf->along_x + first), quad_load(leaf->along_y + first),
                          quad_load(leaf->per_squared_length + first)};
    Quad x = move->x - edges.x, y = move->y - edges.y, least = point_distances(&edges, x, y);
    if (is_point)
        return least;
    least = quad_least(least, point_distances(&edges, x + move->along_x, y + move->along_y));
    least = quad_least(least, point_distances(move, -x, -y));
    least = quad_least(least, point_distances(move, edges.along_x - x, edges.along_y - y));
    Quad turn = edges.along_x * move->along_y - edges.along_y * move->along_x;
    Quad our_side = edges.along_x * y - edges.along_y * x;
    Quad their_side = move->along_x * y - move->along_y * x;
    QuadMarks cross = (our_side * (our_side + turn) < 0) & (their_side * (their_side + turn) < 0);
    return (Quad)((QuadMarks)least & ~cross);
}

/* A bit for each distance that is not over the limit. */
INLINED unsigned within(FanDistances distances, float limit)
{
    return ~(quad_bits(distances.half[0] > limit) | quad_bits(distances.half[1] > limit)
                                                        << QUAD_LANES);
}

/* The nearest of the lanes that have their bit set; or any of them, if that will do. */
INLINED int next_lane(const Query *query, FanDistances distances, unsigned lanes)
{
    if (query->takes_any || !(lanes & (lanes - 1)))
        return __builtin_ctz(lanes);
    Quad least = quad_least(quad_keep(distances.half[0], lanes, INFINITY),
                            quad_keep(distances.half[1], lanes >> QUAD_LANES, INFINITY));
    unsigned nearest = lanes & within(distances, quad_least_lane(least));
    return __builtin_ctz(nearest ? nearest : lanes);
}

INLINED void search_leaf(const EdgeIndex *index, const EdgeLeaf *leaf, const Query *query,
                         Sieve *sieve, EdgeHit *hit)
{
    FanDistances distances = {{segment_distances(sieve, query->is_point, leaf, 0),
                               segment_distances(sieve, query->is_point, leaf, QUAD_LANES)}};
    for (unsigned lanes = (1U << leaf->count) - 1; (lanes &= within(distances, sieve->limit));) {
        int lane = next_lane(query, distances, lanes);
        lanes &= ~(1U << lane);
        const EdgeSegment *segment = &index->segments.items[leaf->first + lane];
        if (query->filter && !query->filter(segment, query->context))
            continue;
        Vec2 point = segment_nearest(segment->from, segment->to, query->from);
        double squared = query->is_point ? vec2_squared_distance(point, query->from)
                                         : squared_move_distance(query, segment, &point);
        if (!(squared < hit->distance_mm))
            continue;
        *hit = (EdgeHit){segment, point, squared};
        if (query->takes_any)
            return;
        narrow(sieve, sqrt(squared));
    }
}

/* A branch that is being searched, and the children that are still to come. */
typedef struct {
    FanDistances bounds;
    const EdgeBranch *branch;
    unsigned lanes;
} BranchVisit;

INLINED BranchVisit visit_of(const EdgeBranch *branch, const Query *query, const Sieve *sieve)
{
    FanDistances bounds = {{box_bounds(sieve, query->is_point, branch, 0),
                            box_bounds(sieve, query->is_point, branch, QUAD_LANES)}};
    return (BranchVisit){bounds, branch,
                         ((1U << branch->count) - 1) & within(bounds, sieve->limit)};
}

INLINED EdgeHit search(const EdgeIndex *index, const Query *query, double reach_mm)
{
    if (index->branches.count == 0 || !(reach_mm > 0))
        return (EdgeHit){NULL, query->from, reach_mm};
    EdgeHit hit = {NULL, query->from, reach_mm * reach_mm};
    Sieve sieve = sieve_of(index, query, reach_mm);
    BranchVisit above[EDGE_MOST_DEPTH], visit = visit_of(index->branches.items, query, &sieve);
    for (size_t depth = 0; (visit.lanes || depth) && !(query->takes_any && hit.segment);) {
        if (!visit.lanes)
            visit = above[--depth];
        if (!query->takes_any && !(visit.lanes &= within(visit.bounds, sieve.limit)))
            continue;
        int lane = next_lane(query, visit.bounds, visit.lanes), child = visit.branch->child[lane];
        visit.lanes &= ~(1U << lane);
        if (child < 0) {
            search_leaf(index, &index->leaves.items[~child], query, &sieve, &hit);
            continue;
        }
        above[depth] = visit;
        depth += visit.lanes != 0;
        visit = visit_of(&index->branches.items[child], query, &sieve);
    }
    hit.distance_mm = hit.segment ? sqrt(hit.distance_mm) : reach_mm;
    return hit;
}

EdgeHit edge_index_nearest(const EdgeIndex *index, Vec2 point, double reach_mm)
{
    return search(index, &(Query){point, point, .is_point = true}, reach_mm);
}

EdgeHit edge_index_nearest_to_move(const EdgeIndex *index, Vec2 from, Vec2 to, double reach_mm,
                                   EdgeFilter filter, void *context)
{
    return search(index, &(Query){from, to, .filter = filter, .context = context}, reach_mm);
}

const EdgeSegment *edge_index_any_near(const EdgeIndex *index, Vec2 point, double reach_mm)
{
    Query query = {point, point, .is_point = true, .takes_any = true};
    return search(index, &query, reach_mm).segment;
}

const EdgeSegment *edge_index_any_near_move(const EdgeIndex *index, Vec2 from, Vec2 to,
                                            double reach_mm)
{
    return search(index, &(Query){from, to, .takes_any = true}, reach_mm).segment;
}
