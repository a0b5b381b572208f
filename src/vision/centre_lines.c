#include "vision/centre_lines.h"

#include "base/parallel.h"
#include "vision/line_measure.h"
#include "vision/line_mend.h"

enum { NO_END = -1, MOST_ARMS = 16 };

typedef struct {
    const LineGraph *graph;
    const Ink *ink;
    int *partner; /* for each end, the one by which the pen went on */
    bool *drawn;  /* for each branch */
    ARRAY(RawLine) lines;
    Strokes strokes;
} Tracing;

static double angle_between(Vec2 a, Vec2 b)
{
    return fabs(atan2(vec2_cross(a, b), vec2_dot(a, b)));
}

/* How much the pen would have turned, coming in by one arm and leaving by the other. */
static double bending(Arm from, Arm to)
{
    Vec2 in = vec2_scale(from.heading, -1);
    Vec2 across = vec2_sub(to.at, from.at);
    return 2 * angle_between(in, to.heading) + angle_between(in, across) +
           angle_between(across, to.heading);
}

/* The straightest way through first, and so on while two arms are left. */
static void pair_ends(Tracing *tracing, const LineNode *node)
{
    size_t count = node->ends.count < MOST_ARMS ? node->ends.count : MOST_ARMS;
    const int *ends = node->ends.items;
    Arm arms[MOST_ARMS];
    for (size_t i = 0; i < count; i++)
        arms[i] = line_graph_arm(tracing->graph, ends[i]);
    for (size_t pairs = 0; pairs < count / 2; pairs++) {
        double least = INFINITY;
        int best[2] = {0};
        for (size_t i = 0; i < count; i++) {
            for (size_t j = 0; j < i && tracing->partner[ends[i]] == NO_END; j++) {
                if (tracing->partner[ends[j]] == NO_END && bending(arms[i], arms[j]) < least) {
                    least = bending(arms[i], arms[j]);
                    best[0] = ends[i];
                    best[1] = ends[j];
                }
            }
        }
        tracing->partner[best[0]] = best[1];
        tracing->partner[best[1]] = best[0];
    }
}

static double stops_short_by(const LineGraph *graph, int end)
{
    const Ints *ends = &line_graph_node(graph, end)->ends;
    double sum = 0;
    for (size_t i = 0; i < ends->count; i++)
        sum += ends->items[i] == end ? 0 : line_graph_branch(graph, ends->items[i])->radius;
    return ends->count > 1 ? sum / (double)(ends->count - 1)
                           : line_graph_branch(graph, end)->radius;
}

static void follow(Tracing *tracing, int first)
{
    const LineGraph *graph = tracing->graph;
    if (tracing->drawn[first / 2] || !line_graph_branch(graph, first)->samples.count)
        return;
    RawLine line = {.closed = tracing->partner[first] != NO_END};
    int last = first;
    for (int end = first; end != NO_END && !tracing->drawn[end / 2]; end = tracing->partner[last]) {
        tracing->drawn[end / 2] = true;
        for (size_t i = 0; i < line_graph_branch(graph, end)->samples.count; i++)
            ARRAY_PUSH(&line.samples, *line_graph_sample(graph, end, i));
        last = end ^ 1;
    }
    line.short_px[0] = stops_short_by(graph, first);
    line.short_px[1] = stops_short_by(graph, last);
    ARRAY_PUSH(&tracing->lines, line);
}

static void mend_line(void *context, size_t index)
{
    Tracing *tracing = context;
    tracing->strokes.items[index] = line_mend(&tracing->lines.items[index], tracing->ink);
    ARRAY_FREE(&tracing->lines.items[index].samples);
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

Strokes centre_lines(const Image *even, Ink *ink, double whisker_px, double gap_px)
{
    LineGraph graph = line_graph_create(ink);
    line_graph_tidy(&graph, ink, whisker_px, gap_px);
    line_graph_measure(&graph, even, ink);
    int end_count = 2 * (int)graph.branches.count;
    Tracing tracing = {.graph = &graph,
                       .ink = ink,
                       .partner = NEW(int, (size_t)end_count),
                       .drawn = NEW(bool, graph.branches.count)};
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
    parallel_for(tracing.lines.count, mend_line, &tracing);
    add_dots(&tracing.strokes, &graph);
    free(tracing.partner);
    free(tracing.drawn);
    ARRAY_FREE(&tracing.lines);
    line_graph_free(&graph);
    return tracing.strokes;
}
