#include "vision/drawing/line_graph.h"

#include <assert.h>

#include "base/median.h"
#include "vision/drawing/skeleton.h"

/* Marks on the skeleton's pixels while it is walked. */
enum { MASK_WALKED = 1, MASK_JUNCTION = 2, MASK_NODE = 3 };

enum {
    GAUGE_SAMPLES = 9,    /* of a branch's depth: their median is clear of its junctions */
    LEAST_ARM_SAMPLES = 4 /* that give a heading */
};

/* Thinning bends a branch towards its node within this many of the node's radii, and pixels. */
static const double CLEAR_RADII = 1.5, CLEAR_PX = 2;
/* Added to the pen's radius, so that a thin line's heading is more than its pixels' steps. */
static const double STEPS_PX = 1.7;

typedef struct {
    const Ink *ink;
    int steps[8]; /* to each neighbour */
    Ints places;
    int *node_of; /* beside `places` */
    LineGraph graph;
} Walk;

static Vec2 position(const Walk *walk, int place)
{
    int row = place / walk->ink->mask.width;
    return vec2(place % walk->ink->mask.width, row);
}

static int by_value(const void *a, const void *b)
{
    return *(const int *)a - *(const int *)b;
}

static int *node_at(const Walk *walk, int place)
{
    const int *found =
        bsearch(&place, walk->places.items, walk->places.count, sizeof(int), by_value);
    return &walk->node_of[found - walk->places.items];
}

static int neighbours_of(const Walk *walk, int place, int found[8])
{
    const uint8_t *pixels = walk->ink->mask.pixels;
    int count = 0;
    for (int i = 0; i < 8; i++) {
        found[count] = place + walk->steps[i];
        count += pixels[found[count]] <= MASK_NODE;
    }
    return count;
}

/* Junction pixels that touch are one node. */
static void add_node(Walk *walk, int place)
{
    uint8_t *pixels = walk->ink->mask.pixels;
    Ints cluster = {0};
    Vec2 sum = {0};
    pixels[place] = MASK_NODE;
    ARRAY_PUSH(&cluster, place);
    for (size_t i = 0; i < cluster.count; i++) {
        int found[8];
        int count = neighbours_of(walk, cluster.items[i], found);
        for (int n = 0; n < count; n++) {
            if (pixels[found[n]] == MASK_JUNCTION) {
                pixels[found[n]] = MASK_NODE;
                ARRAY_PUSH(&cluster, found[n]);
            }
        }
        *node_at(walk, cluster.items[i]) = (int)walk->graph.nodes.count;
        sum = vec2_add(sum, position(walk, cluster.items[i]));
    }
    Vec2 at = vec2_scale(sum, 1 / (double)cluster.count);
    ARRAY_PUSH(&walk->graph.nodes, (LineNode){.at = at, .radius = ink_depth(walk->ink, at)});
    ARRAY_FREE(&cluster);
}

static void add_branch(Walk *walk, int from, int place)
{
    uint8_t *pixels = walk->ink->mask.pixels;
    Branch branch = {.nodes = {*node_at(walk, from)}};
    ARRAY_PUSH(&branch.samples, (LineSample){.at = position(walk, from)});
    while (pixels[place] != MASK_NODE) {
        int found[8] = {0};
        neighbours_of(walk, place, found);
        pixels[place] = MASK_WALKED;
        ARRAY_PUSH(&branch.samples, (LineSample){.at = position(walk, place)});
        int next = found[found[0] == from];
        from = place;
        place = next;
    }
    ARRAY_PUSH(&branch.samples, (LineSample){.at = position(walk, place)});
    branch.nodes[1] = *node_at(walk, place);
    branch_gauge(&branch, walk->ink);
    assert(walk->graph.nodes.items);
    for (int side = 0; side < 2; side++)
        ARRAY_PUSH(&walk->graph.nodes.items[branch.nodes[side]].ends,
                   2 * (int)walk->graph.branches.count + side);
    ARRAY_PUSH(&walk->graph.branches, branch);
}

static void add_branches(Walk *walk, int place)
{
    int found[8];
    int count = neighbours_of(walk, place, found);
    for (int n = 0; n < count; n++)
        if (walk->ink->mask.pixels[found[n]] == MASK_SKELETON)
            add_branch(walk, place, found[n]);
}

LineGraph line_graph_create(Ink *ink, const InkDepths *depths)
{
    Walk walk = {.ink = ink, .places = skeleton_thin(ink, depths)};
    uint8_t *pixels = ink->mask.pixels;
    for (int i = 0; i < 8; i++)
        walk.steps[i] = skeleton_step(&ink->mask, i);
    const int *places = walk.places.items;
    walk.node_of = NEW(int, walk.places.count);
    for (size_t i = 0; i < walk.places.count; i++) {
        int found[8];
        if (neighbours_of(&walk, places[i], found) != 2)
            pixels[places[i]] = MASK_JUNCTION;
    }
    for (size_t i = 0; i < walk.places.count; i++)
        if (pixels[places[i]] == MASK_JUNCTION)
            add_node(&walk, places[i]);
    for (size_t i = 0; i < walk.places.count; i++)
        if (pixels[places[i]] == MASK_NODE)
            add_branches(&walk, places[i]);
    for (size_t i = 0; i < walk.places.count; i++) {
        if (pixels[places[i]] == MASK_SKELETON) { /* a loop that meets nothing */
            add_node(&walk, places[i]);
            add_branches(&walk, places[i]);
        }
    }
    free(walk.node_of);
    ARRAY_FREE(&walk.places);
    return walk.graph;
}

void line_graph_free(LineGraph *graph)
{
    for (size_t i = 0; i < graph->branches.count; i++)
        ARRAY_FREE(&graph->branches.items[i].samples);
    for (size_t i = 0; i < graph->nodes.count; i++)
        ARRAY_FREE(&graph->nodes.items[i].ends);
    ARRAY_FREE(&graph->branches);
    ARRAY_FREE(&graph->nodes);
}

Branch *line_graph_branch(const LineGraph *graph, int end)
{
    return &graph->branches.items[end / 2];
}

LineNode *line_graph_node(const LineGraph *graph, int end)
{
    return &graph->nodes.items[line_graph_branch(graph, end)->nodes[end % 2]];
}

LineSample *line_graph_sample(const LineGraph *graph, int end, size_t nth)
{
    const LineSamples *samples = &line_graph_branch(graph, end)->samples;
    nth = nth < samples->count ? nth : samples->count - 1;
    return &samples->items[end % 2 ? samples->count - 1 - nth : nth];
}

BranchEnd line_graph_arm(const LineGraph *graph, int end, double radii)
{
    const Branch *branch = line_graph_branch(graph, end);
    const LineNode *node = line_graph_node(graph, end);
    size_t near = 0;
    while (near + LEAST_ARM_SAMPLES < branch->samples.count &&
           line_graph_sample(graph, end, near)->shared)
        near++;
    for (size_t most = near + (branch->samples.count - near) / 3;
         near < most && vec2_distance(line_graph_sample(graph, end, near)->at, node->at) <
                            CLEAR_RADII * node->radius + CLEAR_PX;)
        near++;
    Vec2 at = line_graph_sample(graph, end, near)->at;
    Vec2 far =
        line_graph_sample(graph, end, near + (size_t)(radii * (branch->radius + STEPS_PX)))->at;
    return (BranchEnd){at, vec2_unit(vec2_sub(far, at))};
}

double branch_length(const Branch *branch)
{
    double length = 0;
    for (size_t i = 1; i < branch->samples.count; i++)
        length += vec2_distance(branch->samples.items[i - 1].at, branch->samples.items[i].at);
    return length;
}

void branch_gauge(Branch *branch, const Ink *ink)
{
    float depths[GAUGE_SAMPLES];
    for (size_t i = 0; i < GAUGE_SAMPLES; i++) {
        size_t nth = (2 * i + 1) * branch->samples.count / (2 * (size_t)GAUGE_SAMPLES);
        depths[i] = (float)ink_depth(ink, branch->samples.items[nth].at);
    }
    branch->radius = fmax(quantile_of(depths, GAUGE_SAMPLES, 0.5), 1);
}
