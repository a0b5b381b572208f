#include "vision/drawing/centre_lines.h"

#include "base/parallel.h"
#include "vision/drawing/line_finish.h"
#include "vision/drawing/line_measure.h"

enum { NO_END = -1, MOST_ARMS = 16 };

/* An arm's heading is taken over this many pen radii: short, since a small loop soon turns away. */
static const double HEADING_RADII = 1.8;
/* The turn from arm to arm counts as much as the two turns onto the way across the junction. */
static const double TURN_WEIGHT = 2;
/* A line that meets another at 20 degrees is hidden in it for this many radii and pixels. */
static const double LANDING_RADII = 6, LANDING_PX = 4;

typedef struct {
    const LineGraph *graph;
    const Ink *ink;
    int *partner;   /* for each end, the one by which the pen went on */
    int *line_of;   /* for each branch, counted from 1; 0 until it is drawn */
    Ints line_ends; /* the first and the last end of each line */
    ARRAY(RawLine) lines;
    Strokes strokes;
} Tracing;

static double angle_between(Vec2 a, Vec2 b)
{
    return fabs(atan2(vec2_cross(a, b), vec2_dot(a, b)));
}

/* How much the pen would have turned, coming in by one arm and leaving by the other. */
static double bending(BranchEnd from, BranchEnd to)
{
    Vec2 in = vec2_scale(from.heading, -1);
    Vec2 across = vec2_sub(to.at, from.at);
    return TURN_WEIGHT * angle_between(in, to.heading) + angle_between(in, across) +
           angle_between(across, to.heading);
}

static void swap(size_t *order, size_t a, size_t b)
{
    size_t first = order[a];
    order[a] = order[b];
    order[b] = first;
}

/* Orders the arms so that each even one is paired with the next: the straightest way through first,
 * and so on while two are left. */
static void pair_greedily(const BranchEnd *arms, size_t *order, size_t count)
{
    for (size_t next = 0; next + 1 < count; next += 2) {
        size_t best[2] = {next, next + 1};
        for (size_t i = next; i < count; i++) {
            for (size_t j = i + 1; j < count; j++) {
                if (bending(arms[order[i]], arms[order[j]]) <
                    bending(arms[order[best[0]]], arms[order[best[1]]])) {
                    best[0] = i;
                    best[1] = j;
                }
            }
        }
        swap(order, next, best[0]);
        swap(order, next + 1, best[1]);
    }
}

static double bending_of_two(const BranchEnd *arms, const size_t *order, size_t a, size_t b)
{
    return bending(arms[order[a]], arms[order[a + 1]]) +
           bending(arms[order[b]], arms[order[b + 1]]);
}

/* One very straight pair may have left a hairpin for the next, as beside a small loop. */
static void trade_partners(const BranchEnd *arms, size_t *order, size_t count)
{
    for (size_t a = 0; a + 3 < count; a += 2) {
        for (size_t other = a + 2; other < count - count % 2; other++) {
            double before = bending_of_two(arms, order, a, other - other % 2);
            swap(order, a + 1, other);
            if (bending_of_two(arms, order, a, other - other % 2) >= before)
                swap(order, a + 1, other);
        }
    }
}

static void pair_ends(Tracing *tracing, const LineNode *node)
{
    size_t count = node->ends.count < MOST_ARMS ? node->ends.count : MOST_ARMS;
    BranchEnd arms[MOST_ARMS];
    size_t order[MOST_ARMS];
    for (size_t i = 0; i < count; i++) {
        arms[i] = line_graph_arm(tracing->graph, node->ends.items[i], HEADING_RADII);
        order[i] = i;
    }
    pair_greedily(arms, order, count);
    trade_partners(arms, order, count);
    for (size_t i = 0; i < count - count % 2; i++)
        tracing->partner[node->ends.items[order[i]]] = node->ends.items[order[i ^ 1]];
}

static void follow(Tracing *tracing, int first)
{
    const LineGraph *graph = tracing->graph;
    if (tracing->line_of[first / 2] || !line_graph_branch(graph, first)->samples.count)
        return;
    RawLine line = {.closed = tracing->partner[first] != NO_END};
    int last = first;
    for (int end = first; end != NO_END && !tracing->line_of[end / 2];
         end = tracing->partner[last]) {
        tracing->line_of[end / 2] = (int)tracing->lines.count + 1;
        for (size_t i = 0; i < line_graph_branch(graph, end)->samples.count; i++)
            ARRAY_PUSH(&line.samples, *line_graph_sample(graph, end, i));
        last = end ^ 1;
    }
    line.at_tip[0] = line_graph_node(graph, first)->ends.count == 1;
    line.at_tip[1] = line_graph_node(graph, last)->ends.count == 1;
    ARRAY_PUSH(&tracing->lines, line);
    ARRAY_PUSH(&tracing->line_ends, first);
    ARRAY_PUSH(&tracing->line_ends, last);
}

static void finish_line(void *context, size_t index)
{
    Tracing *tracing = context;
    tracing->strokes.items[index] = line_finish(&tracing->lines.items[index], tracing->ink);
    ARRAY_FREE(&tracing->lines.items[index].samples);
}

/* The stroke that passes through the node at which `end` stops, if there is one. */
static const Stroke *stroke_met(const Tracing *tracing, int end)
{
    const Ints *ends = &line_graph_node(tracing->graph, end)->ends;
    for (size_t i = 0; tracing->partner[end] == NO_END && i < ends->count; i++) {
        int line = tracing->line_of[ends->items[i] / 2];
        if (tracing->partner[ends->items[i]] != NO_END && line != tracing->line_of[end / 2])
            return &tracing->strokes.items[line - 1];
    }
    return NULL;
}

static void land_ends(Tracing *tracing)
{
    for (size_t i = 0; i < tracing->line_ends.count; i++) {
        int end = tracing->line_ends.items[i];
        const Stroke *met = stroke_met(tracing, end);
        if (met)
            stroke_end_on(&tracing->strokes.items[i / 2], i % 2, met,
                          LANDING_RADII * line_graph_branch(tracing->graph, end)->radius +
                              LANDING_PX);
    }
}

static void add_dots(Strokes *strokes, const LineGraph *graph)
{
    for (size_t i = 0; i < graph->nodes.count; i++) {
        if (!graph->nodes.items[i].gone && !graph->nodes.items[i].ends.count) {
            Stroke dot = {0};
            ARRAY_PUSH(&dot.points, graph->nodes.items[i].at);
            ARRAY_PUSH(strokes, dot);
        }
    }
}

Strokes centre_lines(Ink *ink, const InkDepths *depths, LineSizes sizes)
{
    LineGraph graph = line_graph_create(ink, depths);
    line_graph_tidy(&graph, ink, sizes);
    line_graph_measure(&graph, ink);
    int end_count = 2 * (int)graph.branches.count;
    Tracing tracing = {.graph = &graph,
                       .ink = ink,
                       .partner = NEW(int, (size_t)end_count),
                       .line_of = NEW(int, graph.branches.count)};
    for (int end = 0; end < end_count; end++)
        tracing.partner[end] = NO_END;
    for (size_t i = 0; i < graph.nodes.count; i++)
        pair_ends(&tracing, &graph.nodes.items[i]);
    for (int end = 0; end < end_count; end++)
        if (tracing.partner[end] == NO_END)
            follow(&tracing, end);
    for (int end = 0; end < end_count; end += 2) /* only loops are left */
        follow(&tracing, end);
    ARRAY_RESERVE(&tracing.strokes, tracing.lines.count);
    tracing.strokes.count = tracing.lines.count;
    parallel_for(tracing.lines.count, finish_line, &tracing);
    land_ends(&tracing);
    add_dots(&tracing.strokes, &graph);
    free(tracing.partner);
    free(tracing.line_of);
    ARRAY_FREE(&tracing.line_ends);
    ARRAY_FREE(&tracing.lines);
    line_graph_free(&graph);
    return tracing.strokes;
}
