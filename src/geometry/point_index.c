/* The tree is an array: the middle of each range is the node that splits it. */
#include "geometry/point_index.h"

#include "base/select_nth.h"

typedef struct {
    Vec2 at;
    size_t point;
    size_t alive; /* in the range that it splits, itself included */
    bool removed, splits_y;
} Node;

struct PointIndex {
    Node *nodes;
    size_t *node_of;
    size_t count;
};

typedef struct {
    size_t from, past;
    double squared; /* no point in the range is nearer than this */
} Range;

/* Halving a range of any size that fits in memory never stacks more than this. */
enum { STACK_DEPTH = 130 };

static double along(Vec2 at, bool y)
{
    return y ? at.y : at.x;
}

static void select_middle(Node *nodes, Range range, bool y)
{
#define ALONG(node) along((node).at, y)
    size_t count = range.past - range.from;
    SELECT_NTH(nodes + range.from, count, count / 2, ALONG)
#undef ALONG
}

static size_t split(PointIndex *index, Range range)
{
    Box box = box_empty();
    for (size_t i = range.from; i < range.past; i += 1 + (range.past - range.from) / 32)
        box = box_including(box, index->nodes[i].at);
    bool y = box.max.y - box.min.y > box.max.x - box.min.x;
    select_middle(index->nodes, range, y);
    size_t middle = (range.from + range.past) / 2;
    index->nodes[middle].splits_y = y;
    index->nodes[middle].alive = range.past - range.from;
    index->node_of[index->nodes[middle].point] = middle;
    return middle;
}

PointIndex *point_index_create(const Vec2 *points, size_t count)
{
    PointIndex *index = NEW(PointIndex, 1);
    *index = (PointIndex){NEW(Node, count), NEW(size_t, count), count};
    for (size_t i = 0; i < count; i++)
        index->nodes[i] = (Node){.at = points[i], .point = i};
    Range stack[STACK_DEPTH] = {{0, count, 0}};
    for (size_t depth = 1; depth;) {
        Range range = stack[--depth];
        if (range.from == range.past)
            continue;
        size_t middle = split(index, range);
        stack[depth++] = (Range){range.from, middle, 0};
        stack[depth++] = (Range){middle + 1, range.past, 0};
    }
    return index;
}

void point_index_free(PointIndex *index)
{
    free(index->nodes);
    free(index->node_of);
    free(index);
}

static double squared_to(const PointIndex *index, size_t point, Vec2 place)
{
    Vec2 away = vec2_sub(index->nodes[index->node_of[point]].at, place);
    return vec2_dot(away, away);
}

size_t point_index_nearest(const PointIndex *index, Vec2 place, double reach, size_t *found,
                           size_t most)
{
    size_t count = 0;
    double limit = reach * reach;
    Range stack[STACK_DEPTH] = {{0, index->count, 0}};
    for (size_t depth = most ? 1 : 0; depth;) {
        Range range = stack[--depth];
        size_t middle = (range.from + range.past) / 2;
        if (range.from == range.past || range.squared >= limit || !index->nodes[middle].alive)
            continue;
        const Node *node = &index->nodes[middle];
        Vec2 away = vec2_sub(place, node->at);
        double squared = vec2_dot(away, away);
        if (!node->removed && squared < limit) {
            size_t at = count < most ? count++ : most - 1;
            for (; at > 0 && squared_to(index, found[at - 1], place) > squared; at--)
                found[at] = found[at - 1];
            found[at] = node->point;
            limit = count == most ? squared_to(index, found[most - 1], place) : limit;
        }
        double across = along(away, node->splits_y);
        Range sides[2] = {{range.from, middle, range.squared},
                          {middle + 1, range.past, range.squared}};
        sides[across < 0].squared = fmax(range.squared, across * across);
        stack[depth++] = sides[across < 0];
        stack[depth++] = sides[across >= 0];
    }
    return count;
}

void point_index_remove(PointIndex *index, size_t point)
{
    size_t node = index->node_of[point];
    if (index->nodes[node].removed)
        return;
    index->nodes[node].removed = true;
    for (size_t from = 0, past = index->count;;) {
        size_t middle = (from + past) / 2;
        index->nodes[middle].alive--;
        if (middle == node)
            return;
        if (node < middle)
            past = middle;
        else
            from = middle + 1;
    }
}
