/* Each face of the net is walked with the face on the left, and the walk is cut into loops wherever
 * it comes to a node again. A clockwise loop is then the outside of a figure, whatever lines cross
 * that figure or hang from it. */
#include "format/pattern/join.h"

#include "format/pattern/net.h"
#include "geometry/edge_index.h"

/* A loop of less is a line walked there and back. */
static const double LEAST_LOOP_MM2 = 1e-3;

bool line_is_closed(const Points *line)
{
    return line->count > 3 && vec2_distance(line->items[0], ARRAY_LAST(line)) == 0;
}

Vec2 line_point(const Points *line, double share)
{
    double left_mm = share * points_length(line);
    for (size_t i = 1; i < line->count; i++) {
        double side_mm = vec2_distance(line->items[i - 1], line->items[i]);
        if (left_mm < side_mm)
            return vec2_mix(line->items[i - 1], line->items[i], left_mm / side_mm);
        left_mm -= side_mm;
    }
    return ARRAY_LAST(line);
}

/* All but its last point. */
static void add_way(const Net *net, int way, Points *points)
{
    for (size_t i = 0; i + 1 < net->edges.items[way / 2].line->count; i++)
        ARRAY_PUSH(points, net_point(net, way, i));
}

static void keep_if_outside(Net *net, const int *ways, size_t count, Polylines *rings)
{
    Points ring = {0};
    for (size_t i = 0; i < count; i++)
        add_way(net, ways[i], &ring);
    if (ring.count < 3 || ring_area(&ring) > -LEAST_LOOP_MM2) {
        ARRAY_FREE(&ring);
        return;
    }
    for (size_t i = 0; i < count; i++)
        net->edges.items[ways[i] / 2].used = true;
    ARRAY_PUSH(rings, ring);
}

static void take_rings(Net *net, Polylines *rings)
{
    size_t count = 2 * net->edges.count;
    int *next = NEW(int, count);                     /* -1 once it is walked */
    size_t *left_at = NEW(size_t, net->nodes.count); /* from 1 in `walk` */
    for (int i = 0; i < (int)count; i++) {
        int node = net_start(net, net->ways[i]);
        next[net->ways[i] ^ 1] =
            net->ways[(i == net->first_way[node] ? net->first_way[node + 1] : i) - 1];
    }
    Ints walk = {0};
    for (int first = 0; first < (int)count; first++) {
        for (int way = first; next[way] >= 0;) {
            ARRAY_PUSH(&walk, way);
            left_at[net_start(net, way)] = walk.count;
            size_t loop = left_at[net_start(net, way ^ 1)];
            if (loop)
                keep_if_outside(net, walk.items + loop - 1, walk.count - loop + 1, rings);
            while (loop && walk.count >= loop)
                left_at[net_start(net, walk.items[--walk.count])] = 0;
            int walked = way;
            way = next[walked];
            next[walked] = -1;
        }
    }
    ARRAY_FREE(&walk);
    free(next);
    free(left_at);
}

static int degree(const Net *net, int node)
{
    return net->first_way[node + 1] - net->first_way[node];
}

static Chain follow(Net *net, int way, const ChainEnd *kinds)
{
    Chain chain = {.ends = {kinds[net_start(net, way)]}};
    int node = 0;
    do {
        net->edges.items[way / 2].used = true;
        add_way(net, way, &chain.points);
        node = net_start(net, way ^ 1);
        const int *onward = net->ways + net->first_way[node];
        way = onward[degree(net, node) == 2 && onward[0] == (way ^ 1)];
    } while (degree(net, node) == 2 && !net->edges.items[way / 2].used);
    ARRAY_PUSH(&chain.points, net->nodes.items[node]);
    chain.ends[1] = kinds[node];
    return chain;
}

static void take_chains(Net *net, Chains *chains)
{
    int count = 2 * (int)net->edges.count;
    ChainEnd *kinds = NEW(ChainEnd, net->nodes.count);
    for (int way = 0; way < count; way++) {
        int node = net_start(net, way);
        if (net->edges.items[way / 2].used)
            kinds[node] = END_AT_RING;
        else if (kinds[node] != END_AT_RING && degree(net, node) > 1)
            kinds[node] = END_AT_LINES;
    }
    /* From their ends first; what is left then is loops. */
    for (int loops = 0; loops < 2; loops++)
        for (int way = 0; way < count; way++)
            if (!net->edges.items[way / 2].used && (loops || degree(net, net_start(net, way)) != 2))
                ARRAY_PUSH(chains, follow(net, way, kinds));
    free(kinds);
}

void join_lines(const Polylines *lines, Polylines *rings, Chains *rest)
{
    for (size_t i = 0; i < lines->count; i++) {
        if (!line_is_closed(&lines->items[i]))
            continue;
        Points copy = points_copy(&lines->items[i]);
        copy.count -= rings != NULL;
        if (rings)
            ARRAY_PUSH(rings, copy);
        else
            ARRAY_PUSH(rest, (Chain){copy, {END_AT_LINES, END_AT_LINES}});
    }
    Net net = net_of_lines(lines);
    if (rings)
        take_rings(&net, rings);
    take_chains(&net, rest);
    net_free(&net);
}

typedef struct {
    const EdgeSegment *segment;
    Vec2 at;
} Split;

static int in_order_along(const void *one, const void *other)
{
    const Split *a = one, *b = other;
    if (a->segment != b->segment)
        return a->segment < b->segment ? -1 : 1;
    double ahead_mm =
        vec2_distance(a->at, a->segment->from) - vec2_distance(b->at, b->segment->from);
    return (ahead_mm > 0) - (ahead_mm < 0);
}

static bool is_of_another(const EdgeSegment *segment, void *owner)
{
    return segment->owner != *(int *)owner;
}

static void extend(Points *line, Vec2 to)
{
    if (!line->count || vec2_distance(ARRAY_LAST(line), to) > 0)
        ARRAY_PUSH(line, to);
}

static void finish(Points *line, Polylines *lines)
{
    if (line->count > 1)
        ARRAY_PUSH(lines, points_copy(line));
    line->count = 0;
}

void split_where_lines_end(Polylines *lines)
{
    EdgeIndex index = {0};
    Polylines result = {0};
    for (size_t i = 0; i < lines->count; i++)
        if (line_is_closed(&lines->items[i]))
            ARRAY_PUSH(&result, points_copy(&lines->items[i]));
        else
            edge_index_add_line(&index, &lines->items[i], (int)i);
    edge_index_build(&index);
    ARRAY(Split) splits = {0};
    for (size_t i = 0; i < 2 * lines->count; i++) {
        int owner = (int)(i / 2);
        const Points *line = &lines->items[owner];
        Vec2 end = line->items[i % 2 ? line->count - 1 : 0];
        EdgeHit hit =
            edge_index_nearest_to_move(&index, end, end, JOIN_REACH_MM, is_of_another, &owner);
        if (hit.segment)
            ARRAY_PUSH(&splits, (Split){hit.segment, hit.point});
    }
    if (splits.count)
        qsort(splits.items, splits.count, sizeof(Split), in_order_along);
    Points piece = {0};
    for (size_t i = 0, next = 0; i < index.segments.count; i++) {
        const EdgeSegment *segment = &index.segments.items[i];
        extend(&piece, segment->from);
        for (; next < splits.count && splits.items[next].segment == segment; next++) {
            extend(&piece, splits.items[next].at);
            finish(&piece, &result);
            extend(&piece, splits.items[next].at);
        }
        extend(&piece, segment->to);
        if (i + 1 == index.segments.count || segment[1].owner != segment->owner)
            finish(&piece, &result);
    }
    ARRAY_FREE(&piece);
    ARRAY_FREE(&splits);
    edge_index_free(&index);
    polylines_free(lines);
    *lines = result;
}

void chains_free(Chains *chains)
{
    for (size_t i = 0; i < chains->count; i++)
        ARRAY_FREE(&chains->items[i].points);
    ARRAY_FREE(chains);
}
