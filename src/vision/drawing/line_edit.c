#include "vision/drawing/line_edit.h"

#include <string.h>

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

void line_graph_remove(LineGraph *graph, int end)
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
    line_graph_remove(graph, added);
    detach(graph, kept | 1);
    attach(graph, kept | 1, far_node);
    branch_gauge(branch, ink);
    node->gone = true;
}

void line_graph_splice(LineGraph *graph, const Ink *ink)
{
    for (size_t i = 0; i < graph->nodes.count; i++)
        splice(graph, &graph->nodes.items[i], ink);
}

void line_graph_merge(LineGraph *graph, int into, int from, Vec2 at)
{
    LineNode *kept = &graph->nodes.items[into];
    LineNode *gone = &graph->nodes.items[from];
    kept->at = at;
    kept->radius = fmax(kept->radius, gone->radius);
    for (size_t i = 0; i < gone->ends.count; i++)
        attach(graph, gone->ends.items[i], into);
    ARRAY_FREE(&gone->ends);
    gone->gone = true;
}

/* Carries the branch at `end` on over the first `count` samples of the branch at `stem`. */
static void carry_on(LineGraph *graph, int end, int stem, size_t count)
{
    const LineNode *node = line_graph_node(graph, end);
    LineSamples *samples = &line_graph_branch(graph, end)->samples;
    for (size_t i = 0; i < samples->count / 3 && (double)i < line_node_zone_px(node); i++)
        line_graph_sample(graph, end, i)->shared = true;
    ARRAY_RESERVE(samples, samples->count + count);
    if (end % 2 == 0)
        memmove(samples->items + count, samples->items, samples->count * sizeof(LineSample));
    samples->count += count;
    for (size_t i = 0; i < count; i++)
        *line_graph_sample(graph, end, count - 1 - i) =
            (LineSample){.at = line_graph_sample(graph, stem, i)->at, .shared = true};
}

void line_graph_absorb(LineGraph *graph, int stem, double share)
{
    const Branch *branch = line_graph_branch(graph, stem);
    size_t middle = (size_t)lround(share * (double)(branch->samples.count - 1));
    const size_t counts[2] = {middle + 1, branch->samples.count - middle};
    for (int side = 0; side < 2; side++) {
        const Ints *ends = &line_graph_node(graph, stem ^ side)->ends;
        for (size_t i = 0; i < ends->count; i++)
            if (ends->items[i] / 2 != stem / 2)
                carry_on(graph, ends->items[i], stem ^ side, counts[side]);
    }
    Vec2 at = line_graph_sample(graph, stem, middle)->at;
    line_graph_remove(graph, stem);
    line_graph_merge(graph, branch->nodes[0], branch->nodes[1], at);
}
