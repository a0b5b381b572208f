#include "format/pattern/net.h"

#include "geometry/point_index.h"

enum { NEIGHBOURS = 8 };

/* Ends this near are one point. Curves drawn as lines have none that is shorter. */
static const double SAME_END_MM = 0.001;
/* Two copies of a curve may be flattened differently. */
static const double SAME_LINE_MM = 0.02;
/* A line is not bent back on itself, or on to a junction, unless it is this much longer than the
 * gap. */
static const double LEAST_LENGTH_IN_GAPS = 3;

static void gather_ends(Net *net)
{
    size_t count = 2 * net->edges.count;
    Vec2 *ends = NEW(Vec2, count);
    for (size_t i = 0; i < count; i++) {
        const Points *line = net->edges.items[i / 2].line;
        ends[i] = line->items[i % 2 ? line->count - 1 : 0];
    }
    PointIndex *index = point_index_create(ends, count);
    for (size_t i = 0; i < count; i++) {
        if (net->edges.items[i / 2].nodes[i % 2] >= 0)
            continue;
        for (size_t found = NEIGHBOURS, near[NEIGHBOURS]; found == NEIGHBOURS;) {
            found = point_index_nearest(index, ends[i], SAME_END_MM, near, NEIGHBOURS);
            for (size_t k = 0; k < found; k++) {
                net->edges.items[near[k] / 2].nodes[near[k] % 2] = (int)net->nodes.count;
                point_index_remove(index, near[k]);
            }
        }
        ARRAY_PUSH(&net->nodes, ends[i]);
    }
    point_index_free(index);
    free(ends);
}

static long node_pair(const NetEdge *edge)
{
    int high = edge->nodes[1] > edge->nodes[0];
    return (long)edge->nodes[!high] << 32 | edge->nodes[high];
}

static int by_nodes_then_length(const void *one, const void *other)
{
    const NetEdge *a = one, *b = other;
    if (node_pair(a) != node_pair(b))
        return node_pair(a) < node_pair(b) ? -1 : 1;
    return (a->length_mm > b->length_mm) - (a->length_mm < b->length_mm);
}

static bool is_copy(const NetEdge *a, const NetEdge *b)
{
    if (node_pair(a) != node_pair(b))
        return false;
    return (a->line->count == 2 && b->line->count == 2) ||
           (fabs(a->length_mm - b->length_mm) < JOIN_REACH_MM &&
            vec2_distance(line_point(a->line, 0.5), line_point(b->line, 0.5)) < SAME_LINE_MM);
}

static void drop_copies_and_specks(Net *net)
{
    NetEdge *edges = net->edges.items;
    qsort(edges, net->edges.count, sizeof *edges, by_nodes_then_length);
    size_t kept = 0;
    for (size_t i = 0; i < net->edges.count; i++) {
        bool drop = edges[i].nodes[0] == edges[i].nodes[1] && edges[i].length_mm < JOIN_REACH_MM;
        for (size_t back = 1; !drop && back <= kept && back <= NEIGHBOURS; back++)
            drop = is_copy(&edges[i], &edges[kept - back]);
        if (!drop)
            edges[kept++] = edges[i];
    }
    net->edges.count = kept;
}

/* Another loose end if one is in reach, or else a junction; -1 for neither. */
static int node_to_meet(const Net *net, const PointIndex *index, const int *degrees, int way,
                        double reach_mm)
{
    int node = net_start(net, way), junction = -1;
    size_t near[NEIGHBOURS];
    size_t found = point_index_nearest(index, net->nodes.items[node], reach_mm, near, NEIGHBOURS);
    for (size_t i = 0; i < found; i++) {
        int other = (int)near[i];
        double gap_mm = vec2_distance(net->nodes.items[node], net->nodes.items[other]);
        bool is_long = net->edges.items[way / 2].length_mm > LEAST_LENGTH_IN_GAPS * gap_mm;
        if (other == node || (other == net_start(net, way ^ 1) && !is_long))
            continue;
        if (degrees[other] == 1)
            return other;
        if (degrees[other] > 1 && is_long && junction < 0)
            junction = other;
    }
    return junction;
}

/* False when no end was loose. */
static bool pull_loose_ends(Net *net, double reach_mm)
{
    int *degrees = NEW(int, net->nodes.count), ways = 2 * (int)net->edges.count;
    for (int way = 0; way < ways; way++)
        degrees[net_start(net, way)]++;
    PointIndex *index = NULL;
    for (int way = 0; way < ways; way++) {
        if (degrees[net_start(net, way)] != 1)
            continue;
        index = index ? index : point_index_create(net->nodes.items, net->nodes.count);
        int other = node_to_meet(net, index, degrees, way, reach_mm);
        if (other >= 0) {
            degrees[net_start(net, way)]--;
            degrees[other]++;
            net->edges.items[way / 2].nodes[way % 2] = other;
        }
    }
    free(degrees);
    if (!index)
        return false;
    point_index_free(index);
    return true;
}

Vec2 net_point(const Net *net, int way, size_t index)
{
    const Points *line = net->edges.items[way / 2].line;
    if (index == 0 || index + 1 == line->count)
        return net->nodes.items[net_start(net, index ? way ^ 1 : way)];
    return line->items[way % 2 ? line->count - 1 - index : index];
}

/* Past the first points, which a moved end may have passed. */
static double heading_rad(const Net *net, int way)
{
    Vec2 start = net_point(net, way, 0), along = {0, 0};
    size_t count = net->edges.items[way / 2].line->count;
    for (size_t i = 1; i < count && vec2_length(along) < JOIN_REACH_MM; i++)
        along = vec2_sub(net_point(net, way, i), start);
    return atan2(along.y, along.x);
}

static int by_node_then_heading(const void *one, const void *other, void *net)
{
    int a = *(const int *)one, b = *(const int *)other;
    if (net_start(net, a) != net_start(net, b))
        return net_start(net, a) - net_start(net, b);
    double turn_rad = heading_rad(net, a) - heading_rad(net, b);
    return (turn_rad > 0) - (turn_rad < 0);
}

static void order_ways(Net *net)
{
    size_t count = 2 * net->edges.count;
    net->ways = NEW(int, count);
    net->first_way = NEW(int, net->nodes.count + 1);
    for (int way = 0; way < (int)count; way++) {
        net->ways[way] = way;
        net->first_way[net_start(net, way) + 1]++;
    }
    for (size_t node = 0; node < net->nodes.count; node++)
        net->first_way[node + 1] += net->first_way[node];
    qsort_r(net->ways, count, sizeof(int), by_node_then_heading, net);
}

Net net_of_lines(const Polylines *lines)
{
    Net net = {0};
    for (size_t i = 0; i < lines->count; i++)
        if (!line_is_closed(&lines->items[i]))
            ARRAY_PUSH(
                &net.edges,
                (NetEdge){&lines->items[i], {-1, -1}, points_length(&lines->items[i]), false});
    if (net.edges.count) {
        gather_ends(&net);
        drop_copies_and_specks(&net);
        /* The narrowest gaps first, so that short lines find their true neighbours. */
        static const double shares[] = {0.1, 0.3, 1, 1};
        for (size_t i = 0; i < COUNT_OF(shares) && pull_loose_ends(&net, shares[i] * JOIN_REACH_MM);
             i++)
            drop_copies_and_specks(&net);
    }
    order_ways(&net);
    return net;
}

void net_free(Net *net)
{
    ARRAY_FREE(&net->edges);
    ARRAY_FREE(&net->nodes);
    free(net->ways);
    free(net->first_way);
}
