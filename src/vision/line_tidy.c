/* Undoes what thinning does to a drawing. It sprouts a whisker at every corner and blot, and splits
 * a crossing into two forks with a bridge between them, the longer the shallower the crossing. */
#include "vision/line_graph.h"

#include "geometry/point_index.h"

static void detach(LineGraph *graph, int end)
{
    Ints *ends = &line_graph_node(graph, end)->ends;
    for (size_t i = 0; i < ends->count; i++) {
        if (ends->items[i] == end) {
            ends->items[i] = ends->items[--ends->count];
            return;
        }
    }
}

static void attach(LineGraph *graph, int end, int node)
{
    line_graph_branch(graph, end)->nodes[end % 2] = node;
    ARRAY_PUSH(&graph->nodes.items[node].ends, end);
}

static void remove_branch(LineGraph *graph, int end)
{
    detach(graph, end);
    detach(graph, end ^ 1);
    ARRAY_FREE(&line_graph_branch(graph, end)->samples);
}

static void reverse_branch(LineGraph *graph, int end)
{
    Branch *branch = line_graph_branch(graph, end);
    int nodes[2] = {branch->nodes[0], branch->nodes[1]};
    for (size_t i = 0, j = branch->samples.count - 1; i < j; i++, j--) {
        LineSample first = branch->samples.items[i];
        branch->samples.items[i] = branch->samples.items[j];
        branch->samples.items[j] = first;
    }
    detach(graph, end);
    detach(graph, end ^ 1);
    attach(graph, end & ~1, nodes[1]);
    attach(graph, end | 1, nodes[0]);
}

/* Makes one branch of the two that meet at a node, by adding the shorter to the longer. */
static void splice(LineGraph *graph, LineNode *node, const Ink *ink)
{
    if (node->ends.count != 2 || node->ends.items[0] / 2 == node->ends.items[1] / 2)
        return;
    bool second_longer = line_graph_branch(graph, node->ends.items[1])->samples.count >
                         line_graph_branch(graph, node->ends.items[0])->samples.count;
    int kept = node->ends.items[second_longer];
    int added = node->ends.items[!second_longer];
    if (kept % 2 == 0)
        reverse_branch(graph, kept);
    Branch *branch = line_graph_branch(graph, kept);
    const Branch *other = line_graph_branch(graph, added);
    for (size_t i = 0; i < other->samples.count; i++)
        if (vec2_distance(line_graph_sample(graph, added, i)->at, ARRAY_LAST(&branch->samples).at) >
            0)
            ARRAY_PUSH(&branch->samples, *line_graph_sample(graph, added, i));
    int far_node = other->nodes[!(added % 2)];
    remove_branch(graph, added);
    detach(graph, kept | 1);
    attach(graph, kept | 1, far_node);
    branch_gauge(branch, ink);
    node->gone = true;
}

static void splice_all(LineGraph *graph, const Ink *ink)
{
    for (size_t i = 0; i < graph->nodes.count; i++)
        splice(graph, &graph->nodes.items[i], ink);
}

/* At a fork of three, how far along `stem` the other two lines would run before their middles met;
 * 0 unless both lead away from it. `radius` gets their mean radius. */
static double overlap_length(const LineGraph *graph, int stem, double *radius)
{
    const LineNode *node = line_graph_node(graph, stem);
    if (node->ends.count != 3)
        return 0;
    Arm arms[3];
    size_t count = 0;
    *radius = 0;
    for (size_t i = 0; i < 3; i++) {
        if (node->ends.items[i] != stem) {
            arms[count++] = line_graph_arm(graph, node->ends.items[i]);
            *radius += line_graph_branch(graph, node->ends.items[i])->radius / 2;
        }
    }
    Vec2 along = vec2_unit(vec2_sub(line_graph_node(graph, stem ^ 1)->at, node->at));
    if (count != 2 ||
        fmax(vec2_dot(arms[0].heading, along), vec2_dot(arms[1].heading, along)) > -0.5)
        return 0;
    double half_sine = vec2_distance(arms[0].heading, arms[1].heading) / 2;
    return *radius / fmax(half_sine, 0.08);
}

/* `end` is at the junction. */
static bool is_whisker(const LineGraph *graph, int end, double whisker_px)
{
    const LineNode *junction = line_graph_node(graph, end);
    const LineNode *tip = line_graph_node(graph, end ^ 1);
    double length = branch_length(line_graph_branch(graph, end));
    if (tip == junction)
        return length < 3 * junction->radius + 3;
    if (tip->ends.count != 1 || junction->ends.count < 3)
        return false;
    double radius = 0;
    double stands_out = length + tip->radius - junction->radius;
    return stands_out < fmax(whisker_px, 1.2 * junction->radius + 1.5) ||
           length < overlap_length(graph, end, &radius); /* the point of a narrow V */
}

/* All are judged before any goes, or one prong of a forked tip would be left. */
static void prune(LineGraph *graph, const Ink *ink, double whisker_px)
{
    Ints whiskers = {0};
    for (int end = 0; end < 2 * (int)graph->branches.count; end++)
        if (line_graph_branch(graph, end)->samples.count && is_whisker(graph, end, whisker_px))
            ARRAY_PUSH(&whiskers, end);
    for (size_t i = 0; i < whiskers.count; i++) {
        LineNode *tip = line_graph_node(graph, whiskers.items[i] ^ 1);
        tip->gone = tip != line_graph_node(graph, whiskers.items[i]);
        remove_branch(graph, whiskers.items[i]);
    }
    ARRAY_FREE(&whiskers);
    splice_all(graph, ink);
}

static void merge_nodes(LineGraph *graph, int into, int from)
{
    LineNode *kept = &graph->nodes.items[into];
    LineNode *gone = &graph->nodes.items[from];
    double apart = vec2_distance(kept->at, gone->at);
    kept->at = vec2_mix(kept->at, gone->at, 0.5);
    kept->radius = apart / 2 + (kept->radius + gone->radius) / 2;
    for (size_t i = 0; i < gone->ends.count; i++)
        attach(graph, gone->ends.items[i], into);
    ARRAY_FREE(&gone->ends);
    gone->gone = true;
}

static bool is_bridge(const LineGraph *graph, int end, const Ink *ink)
{
    const LineNode *a = line_graph_node(graph, end);
    const LineNode *b = line_graph_node(graph, end ^ 1);
    if (a == b || a->ends.count < 3 || b->ends.count < 3)
        return false;
    double length = branch_length(line_graph_branch(graph, end));
    double radius_a = 0;
    double radius_b = 0;
    double overlap_a = overlap_length(graph, end, &radius_a);
    double overlap_b = overlap_length(graph, end ^ 1, &radius_b);
    if (overlap_a > 0 && overlap_b > 0 && length < 1.2 * (overlap_a + overlap_b) + 2)
        return true;
    /* By the ink's own depth: a merged node's radius would let it swallow one fork after another.
     */
    return vec2_distance(a->at, b->at) < ink_depth(ink, a->at) + ink_depth(ink, b->at) &&
           length < 2 * (a->radius + b->radius);
}

static void merge_crossings(LineGraph *graph, const Ink *ink)
{
    for (int end = 0; end < 2 * (int)graph->branches.count; end += 2) {
        const Branch *branch = line_graph_branch(graph, end);
        if (branch->samples.count && is_bridge(graph, end, ink)) {
            remove_branch(graph, end);
            merge_nodes(graph, branch->nodes[0], branch->nodes[1]);
        }
    }
}

static bool tips_face(const LineGraph *graph, const LineNode *a, const LineNode *b, double gap_px)
{
    if (a == b || a->ends.count != 1 || b->ends.count != 1)
        return false;
    const Branch *first = line_graph_branch(graph, a->ends.items[0]);
    const Branch *second = line_graph_branch(graph, b->ends.items[0]);
    double reach = gap_px + first->radius + second->radius;
    Vec2 across = vec2_unit(vec2_sub(b->at, a->at));
    return vec2_distance(a->at, b->at) <= reach &&
           (first != second || branch_length(first) > 4 * reach) &&
           vec2_dot(line_graph_arm(graph, a->ends.items[0]).heading, across) < -0.7 &&
           vec2_dot(line_graph_arm(graph, b->ends.items[0]).heading, across) > 0.7;
}

static void join_gaps(LineGraph *graph, const Ink *ink, double gap_px)
{
    Points places = {0};
    Ints tips = {0};
    for (size_t i = 0; i < graph->nodes.count; i++) {
        if (graph->nodes.items[i].ends.count == 1) {
            ARRAY_PUSH(&places, graph->nodes.items[i].at);
            ARRAY_PUSH(&tips, (int)i);
        }
    }
    PointIndex *index = point_index_create(places.items, places.count);
    for (size_t i = 0; i < tips.count; i++) {
        size_t near[4];
        size_t count = point_index_nearest(index, places.items[i], INFINITY, near, COUNT_OF(near));
        for (size_t n = 0; n < count; n++)
            if (tips_face(graph, &graph->nodes.items[tips.items[i]],
                          &graph->nodes.items[tips.items[near[n]]], gap_px))
                merge_nodes(graph, tips.items[i], tips.items[near[n]]);
    }
    point_index_free(index);
    ARRAY_FREE(&places);
    ARRAY_FREE(&tips);
    splice_all(graph, ink);
}

void line_graph_tidy(LineGraph *graph, const Ink *ink, double whisker_px, double gap_px)
{
    splice_all(graph, ink);
    prune(graph, ink, whisker_px);
    merge_crossings(graph, ink);
    prune(graph, ink, whisker_px);
    if (gap_px > 0)
        join_gaps(graph, ink, gap_px);
}
