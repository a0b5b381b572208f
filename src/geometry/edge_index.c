/* Each leaf holds a few consecutive segments of one line, which lie close together already. The
 * leaves are split at the middle of their longer side, and stored depth first. */
#include "geometry/edge_index.h"

enum {
    LEAF_SEGMENTS = 6,
    /* Deeper than this the leaves are halved by count, which bounds the depth of any tree. */
    FREE_DEPTH = 30,
    STACK_SIZE = FREE_DEPTH + 34,
};

/* fmin() and fmax() are calls into the library, which these loops cannot afford. */
static inline double least(double a, double b)
{
    return a < b ? a : b;
}

static inline double most(double a, double b)
{
    return a > b ? a : b;
}

static inline Box box_of(Vec2 a, Vec2 b)
{
    return (Box){{least(a.x, b.x), least(a.y, b.y)}, {most(a.x, b.x), most(a.y, b.y)}};
}

static inline Box box_joined(Box a, Box b)
{
    return (Box){{least(a.min.x, b.min.x), least(a.min.y, b.min.y)},
                 {most(a.max.x, b.max.x), most(a.max.y, b.max.y)}};
}

void edge_index_add_line(EdgeIndex *index, const Points *line, int owner)
{
    for (size_t i = 1; i < line->count; i++)
        ARRAY_PUSH(&index->segments, (EdgeSegment){line->items[i - 1], line->items[i], owner, 0});
}

void edge_index_add_ring(EdgeIndex *index, const Points *ring, int owner, int ring_number)
{
    for (size_t i = 0; i < ring->count; i++) {
        Vec2 to = ring->items[i + 1 < ring->count ? i + 1 : 0];
        ARRAY_PUSH(&index->segments, (EdgeSegment){ring->items[i], to, owner, ring_number});
    }
}

void edge_index_add_patch(EdgeIndex *index, const Patch *patch, int owner)
{
    for (size_t ring = 0; ring <= patch->holes.count; ring++)
        edge_index_add_ring(index, patch_ring(patch, ring), owner, (int)ring);
}

static Vec2 box_middle(Box box)
{
    return vec2_mix(box.min, box.max, 0.5);
}

/* Moves the leaves before the middle of the longer side to the front, and counts them. */
static size_t partition(EdgeNode *leaves, size_t count)
{
    Box spread = box_empty();
    for (size_t i = 0; i < count; i++)
        spread = box_joined(spread, (Box){box_middle(leaves[i].box), box_middle(leaves[i].box)});
    bool by_x = spread.max.x - spread.min.x > spread.max.y - spread.min.y;
    size_t front = 0;
    for (size_t i = 0; i < count; i++) {
        Vec2 offset = vec2_sub(box_middle(leaves[i].box), box_middle(spread));
        if ((by_x ? offset.x : offset.y) < 0) {
            EdgeNode moved = leaves[i];
            leaves[i] = leaves[front];
            leaves[front++] = moved;
        }
    }
    return front;
}

static Box add_subtree(EdgeIndex *index, EdgeNode *leaves, size_t count, int depth)
{
    size_t at = index->nodes.count;
    ARRAY_PUSH(&index->nodes, leaves[0]);
    if (count == 1)
        return leaves[0].box;
    size_t front = depth < FREE_DEPTH ? partition(leaves, count) : 0;
    if (front == 0 || front == count)
        front = count / 2;
    Box box = add_subtree(index, leaves, front, depth + 1);
    int second = (int)index->nodes.count;
    box = box_joined(box, add_subtree(index, leaves + front, count - front, depth + 1));
    index->nodes.items[at] = (EdgeNode){box, second, 0};
    return box;
}

void edge_index_build(EdgeIndex *index)
{
    ARRAY(EdgeNode) leaves = {0};
    for (size_t i = 0; i < index->segments.count; i++) {
        const EdgeSegment *segment = &index->segments.items[i];
        bool continues =
            i > 0 && segment[-1].to.x == segment->from.x && segment[-1].to.y == segment->from.y;
        if (!continues || ARRAY_LAST(&leaves).count == LEAF_SEGMENTS)
            ARRAY_PUSH(&leaves, (EdgeNode){box_empty(), (int)i, 0});
        EdgeNode *leaf = &ARRAY_LAST(&leaves);
        leaf->box = box_joined(leaf->box, box_of(segment->from, segment->to));
        leaf->count++;
    }
    index->nodes.count = 0;
    if (leaves.count > 0)
        add_subtree(index, leaves.items, leaves.count, 0);
    ARRAY_FREE(&leaves);
}

EdgeIndex edge_index_of_patches(const Patches *patches)
{
    EdgeIndex index = {0};
    for (size_t i = 0; i < patches->count; i++)
        edge_index_add_patch(&index, &patches->items[i], (int)i);
    edge_index_build(&index);
    return index;
}

void edge_index_free(EdgeIndex *index)
{
    ARRAY_FREE(&index->segments);
    ARRAY_FREE(&index->nodes);
}

static inline double squared_distance(Vec2 a, Vec2 b)
{
    return vec2_dot(vec2_sub(a, b), vec2_sub(a, b));
}

static inline double squared_gap(Box a, Box b)
{
    Vec2 gap = {most(most(a.min.x - b.max.x, b.min.x - a.max.x), 0),
                most(most(a.min.y - b.max.y, b.min.y - a.max.y), 0)};
    return vec2_dot(gap, gap);
}

/* A point is a move of no length. */
typedef struct {
    Vec2 from, to, across;
    Box box;
    bool is_point, takes_any;
    EdgeFilter filter;
    void *context;
} Query;

/* No segment in the box is nearer than this, squared. */
static inline double squared_bound(const Query *query, const Box *box)
{
    double bound = squared_gap(query->box, *box);
    if (query->is_point)
        return bound;
    Vec2 half = vec2_scale(vec2_sub(box->max, box->min), 0.5);
    double aside = fabs(vec2_dot(vec2_sub(box_middle(*box), query->from), query->across)) -
                   half.x * fabs(query->across.x) - half.y * fabs(query->across.y);
    return aside > 0 ? most(bound, aside * aside) : bound;
}

static double squared_move_distance(const Query *query, const EdgeSegment *segment, Vec2 *point)
{
    Vec2 a = segment->from, b = segment->to, along = vec2_sub(b, a);
    double side_a = vec2_dot(vec2_sub(a, query->from), query->across);
    double side_b = vec2_dot(vec2_sub(b, query->from), query->across);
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
        if (squared_distance(ours[i], theirs[i]) < best) {
            best = squared_distance(ours[i], theirs[i]);
            *point = ours[i];
        }
    }
    return best;
}

/* Here and in search(), hit->distance_mm is squared. */
__attribute__((always_inline)) static inline void
search_leaf(const EdgeSegment *segments, int count, const Query *query, EdgeHit *hit)
{
    for (const EdgeSegment *segment = segments; segment < segments + count; segment++) {
        Vec2 point = segment->from;
        double squared;
        if (query->is_point) {
            point = segment_nearest(segment->from, segment->to, query->from);
            squared = squared_distance(point, query->from);
        } else if (squared_gap(query->box, box_of(segment->from, segment->to)) < hit->distance_mm) {
            squared = squared_move_distance(query, segment, &point);
        } else {
            continue;
        }
        if (squared < hit->distance_mm &&
            (!query->filter || query->filter(segment, query->context)))
            *hit = (EdgeHit){segment, point, squared};
    }
}

/* Inlined into each caller, which then carries only the tests that its kind of query needs. */
__attribute__((always_inline)) static inline EdgeHit search(const EdgeIndex *index,
                                                            const Query *query, double reach_mm)
{
    EdgeHit hit = {NULL, query->from, reach_mm > 0 ? reach_mm * reach_mm : 0};
    struct Pending {
        const EdgeNode *node;
        double bound;
    } stack[STACK_SIZE];
    size_t depth = 0;
    if (index->nodes.count > 0)
        stack[depth++] = (struct Pending){index->nodes.items, 0};
    while (depth > 0 && !(query->takes_any && hit.segment)) {
        struct Pending next = stack[--depth];
        while (next.bound < hit.distance_mm && next.node->count == 0) {
            const EdgeNode *second = &index->nodes.items[next.node->first];
            struct Pending a = {next.node + 1, squared_bound(query, &next.node[1].box)};
            struct Pending b = {second, squared_bound(query, &second->box)};
            next = a.bound <= b.bound ? a : b;
            stack[depth] = a.bound <= b.bound ? b : a;
            depth += stack[depth].bound < hit.distance_mm;
        }
        if (next.bound < hit.distance_mm)
            search_leaf(&index->segments.items[next.node->first], next.node->count, query, &hit);
    }
    hit.distance_mm = hit.segment ? sqrt(hit.distance_mm) : reach_mm;
    return hit;
}

static inline Query move_query(Vec2 from, Vec2 to)
{
    return (Query){from, to, vec2_left(vec2_unit(vec2_sub(to, from))), .box = box_of(from, to)};
}

EdgeHit edge_index_nearest(const EdgeIndex *index, Vec2 point, double reach_mm)
{
    Query query = {point, point, .box = {point, point}, .is_point = true};
    return search(index, &query, reach_mm);
}

EdgeHit edge_index_nearest_to_move(const EdgeIndex *index, Vec2 from, Vec2 to, double reach_mm,
                                   EdgeFilter filter, void *context)
{
    Query query = move_query(from, to);
    query.filter = filter;
    query.context = context;
    return search(index, &query, reach_mm);
}

const EdgeSegment *edge_index_any_near_move(const EdgeIndex *index, Vec2 from, Vec2 to,
                                            double reach_mm)
{
    Query query = move_query(from, to);
    query.takes_any = true;
    return search(index, &query, reach_mm).segment;
}
