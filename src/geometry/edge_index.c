/* Builds the tree. Each leaf holds a few consecutive segments of one line, which lie close together
 * already. A branch shares out its leaves by splitting them at the middle of their longer side. */
#include "geometry/edge_tree.h"

typedef struct {
    Box box; /* from the index's origin */
    int child;
} Subtree;

typedef struct {
    Subtree *leaves;
    size_t count;
} LeafGroup;

static inline Box box_joined(Box a, Box b)
{
    return (Box){{edge_least(a.min.x, b.min.x), edge_least(a.min.y, b.min.y)},
                 {edge_most(a.max.x, b.max.x), edge_most(a.max.y, b.max.y)}};
}

void edge_index_add_line(EdgeIndex *index, const Points *line, int owner)
{
    ARRAY_RESERVE(&index->segments, index->segments.count + line->count);
    for (size_t i = 1; i < line->count; i++)
        ARRAY_PUSH(&index->segments, (EdgeSegment){line->items[i - 1], line->items[i], owner, 0});
}

void edge_index_add_ring(EdgeIndex *index, const Points *ring, int owner, int ring_number)
{
    ARRAY_RESERVE(&index->segments, index->segments.count + ring->count);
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
static size_t partition(LeafGroup group)
{
    Subtree *leaves = group.leaves;
    Box spread = box_empty();
    for (size_t i = 0; i < group.count; i++)
        spread = box_joined(spread, (Box){box_middle(leaves[i].box), box_middle(leaves[i].box)});
    bool by_x = spread.max.x - spread.min.x > spread.max.y - spread.min.y;
    size_t front = 0;
    for (size_t i = 0; i < group.count; i++) {
        Vec2 offset = vec2_sub(box_middle(leaves[i].box), box_middle(spread));
        Subtree moved = leaves[i];
        leaves[i] = leaves[front];
        leaves[front] = moved;
        front += (by_x ? offset.x : offset.y) < 0;
    }
    return front;
}

/* Splits the largest group again and again, and returns how many groups there are. */
static int share_out(LeafGroup all, int depth, LeafGroup groups[EDGE_FAN])
{
    int count = 0;
    if (all.count <= EDGE_FAN) {
        for (; (size_t)count < all.count; count++)
            groups[count] = (LeafGroup){all.leaves + count, 1};
        return count;
    }
    for (groups[count++] = all; count < EDGE_FAN; count++) {
        LeafGroup *largest = groups;
        for (int i = 1; i < count; i++)
            largest = groups[i].count > largest->count ? &groups[i] : largest;
        if (largest->count <= EDGE_FAN)
            break;
        size_t front = depth < EDGE_FREE_DEPTH ? partition(*largest) : 0;
        if (front == 0 || front == largest->count)
            front = largest->count / 2;
        groups[count] = (LeafGroup){largest->leaves + front, largest->count - front};
        largest->count = front;
    }
    return count;
}

static Subtree add_branch(EdgeIndex *index, LeafGroup all, int depth)
{
    LeafGroup groups[EDGE_FAN];
    EdgeBranch branch = {.count = share_out(all, depth, groups)};
    Subtree whole = {box_empty(), (int)index->branches.count};
    ARRAY_PUSH(&index->branches, branch);
    for (int i = 0; i < branch.count; i++) {
        Subtree part =
            groups[i].count == 1 ? *groups[i].leaves : add_branch(index, groups[i], depth + 1);
        branch.min_x[i] = (float)part.box.min.x;
        branch.min_y[i] = (float)part.box.min.y;
        branch.max_x[i] = (float)part.box.max.x;
        branch.max_y[i] = (float)part.box.max.y;
        branch.child[i] = part.child;
        whole.box = box_joined(whole.box, part.box);
    }
    index->branches.items[whole.child] = branch;
    return whole;
}

static bool continues(const EdgeSegment *segment)
{
    return segment[-1].to.x == segment->from.x && segment[-1].to.y == segment->from.y;
}

/* Of the segments from `first` on. */
static Subtree add_leaf(EdgeIndex *index, size_t first)
{
    const EdgeSegment *segments = index->segments.items + first;
    size_t left = index->segments.count - first, i = 0;
    EdgeLeaf leaf = {.first = (int)first};
    Vec2 from = vec2_sub(segments->from, index->origin);
    Box box = {from, from};
    do {
        Vec2 to = vec2_sub(segments[i].to, index->origin), along = vec2_sub(to, from);
        leaf.x[i] = (float)from.x;
        leaf.y[i] = (float)from.y;
        leaf.along_x[i] = (float)along.x;
        leaf.along_y[i] = (float)along.y;
        leaf.per_squared_length[i] = edge_per_squared_length(along);
        box = box_joined(box, (Box){to, to});
        from = to;
    } while (++i < EDGE_FAN && i < left && continues(&segments[i]));
    leaf.count = (int)i;
    ARRAY_PUSH(&index->leaves, leaf);
    return (Subtree){box, ~(int)(index->leaves.count - 1)};
}

void edge_index_build(EdgeIndex *index)
{
    index->branches.count = index->leaves.count = 0;
    if (index->segments.count == 0)
        return;
    index->origin = index->segments.items[0].from;
    ARRAY(Subtree) leaves = {0};
    ARRAY_RESERVE(&leaves, index->segments.count / (EDGE_FAN - 1) + 1);
    ARRAY_RESERVE(&index->leaves, leaves.capacity);
    for (size_t i = 0; i < index->segments.count; i += (size_t)ARRAY_LAST(&index->leaves).count)
        ARRAY_PUSH(&leaves, add_leaf(index, i));
    Box box = add_branch(index, (LeafGroup){leaves.items, leaves.count}, 0).box;
    index->span_mm = edge_most(edge_most(box.max.x, -box.min.x), edge_most(box.max.y, -box.min.y));
    ARRAY_FREE(&leaves);
}

EdgeIndex edge_index_of_patches(const Patches *patches)
{
    EdgeIndex index = {0};
    size_t count = 0;
    for (size_t i = 0; i < patches->count; i++)
        for (size_t ring = 0; ring <= patches->items[i].holes.count; ring++)
            count += patch_ring(&patches->items[i], ring)->count;
    ARRAY_RESERVE(&index.segments, count);
    for (size_t i = 0; i < patches->count; i++)
        edge_index_add_patch(&index, &patches->items[i], (int)i);
    edge_index_build(&index);
    return index;
}

void edge_index_free(EdgeIndex *index)
{
    ARRAY_FREE(&index->segments);
    ARRAY_FREE(&index->branches);
    ARRAY_FREE(&index->leaves);
}
