/* Undoes what thinning does to a drawing. It sprouts a whisker at every corner and blot, and splits
 * a crossing into two forks with a bridge between them, the longer the shallower the crossing. */
#include "vision/drawing/line_edit.h"

#include "geometry/point_index.h"

/* Headings are taken over this many pen radii, to get past the bend that thinning makes. */
static const double FORK_HEADING_RADII = 3.5, TIP_HEADING_RADII = 3;
/* Two lines ran together if each leads away from their stem within 60 degrees, and their mean
 * within 25. Under 9 degrees between them, the angle is too unsure to make the overlap longer. */
static const double ARM_AWAY_COSINE = 0.5, FORK_AWAY_COSINE = 0.9, LEAST_HALF_SINE = 0.08;
/* An overlap may be this much longer than the angle says, and this many times its shorter arm. */
static const double OVERLAP_SLACK = 1.25, OVERLAP_OF_ARM = 1.5;
/* A loop shorter than this many radii of its ink goes round a pinhole. */
static const double PINHOLE_RADII = 3;
/* How far a whisker may stand out of its junction's ink, in that ink's depths: a square corner's
 * does by 0.41, a blot's by more. The pixels allow for the skeleton's steps. */
static const double CORNER_DEPTHS = 0.45, WHISKER_DEPTHS = 0.7, FORK_WHISKER_DEPTHS = 1.2,
                    WHISKER_PX = 1.5;
/* A line that was cut off a filled area ends in two horns, up to this many depths long. */
static const double HORN_DEPTHS = 2.5;
/* Two junctions nearer than this many of their depths, and pixels, lie in one patch of ink. */
static const double BRIDGE_DEPTHS = 1.4, BRIDGE_PX = 3;
/* Tips face each other within 53 degrees. A line is closed on itself only if it is this many times
 * as long as the gap, so that a small c stays open. */
static const double FACING_COSINE = 0.6, LEAST_LOOP_GAPS = 4;

/* At a fork of three, the most that `stem` could be of the other two lines run together before
 * their middles meet; 0 unless both lead away from it. Blur joins them about a pixel early. */
static double overlap_length(const LineGraph *graph, int stem)
{
    const LineNode *node = line_graph_node(graph, stem);
    if (node->ends.count != 3)
        return 0;
    Vec2 along = vec2_unit(vec2_sub(line_graph_node(graph, stem ^ 1)->at, node->at));
    Vec2 headings[3] = {{0}};
    size_t count = 0;
    double radius = 0;
    double shortest = INFINITY;
    for (size_t i = 0; i < 3; i++) {
        if (node->ends.items[i] != stem) {
            headings[count++] =
                line_graph_arm(graph, node->ends.items[i], FORK_HEADING_RADII).heading;
            radius += line_graph_branch(graph, node->ends.items[i])->radius / 2;
            shortest = fmin(shortest, branch_length(line_graph_branch(graph, node->ends.items[i])));
        }
    }
    if (fmax(vec2_dot(headings[0], along), vec2_dot(headings[1], along)) > -ARM_AWAY_COSINE ||
        vec2_dot(vec2_unit(vec2_add(headings[0], headings[1])), along) > -FORK_AWAY_COSINE)
        return 0;
    double half_sine = fmax(vec2_distance(headings[0], headings[1]) / 2, LEAST_HALF_SINE);
    /* A short arm gives no angle to trust. */
    return fmin(OVERLAP_SLACK * (radius + 1) / half_sine, OVERLAP_OF_ARM * shortest);
}

static bool is_beside_fill(const LineNode *tip, const Image *fills)
{
    Vec2 way = vec2(tip->radius + WHISKER_PX, 0);
    for (int eighth = 0; fills && fills->pixels && eighth < 8; eighth++)
        if (flat_field_at(fills, vec2_add(tip->at, vec2_rotate(way, eighth * M_PI / 4))) <
            MASK_SPLIT)
            return true;
    return false;
}

/* `end` is at the junction. Once the crossings are whole, a stub at a mere fork cannot be a line
 * that overhangs another, and is judged more harshly. */
static bool is_whisker(const LineGraph *graph, int end, const Ink *ink, LineSizes sizes, bool harsh)
{
    const LineNode *junction = line_graph_node(graph, end);
    const LineNode *tip = line_graph_node(graph, end ^ 1);
    double length = branch_length(line_graph_branch(graph, end));
    if (tip == junction)
        return length < PINHOLE_RADII * (junction->radius + 1);
    if (tip->ends.count != 1 || junction->ends.count < 3)
        return false;
    double depth = ink_depth(ink, junction->at);
    double stands_out = length + tip->radius - depth;
    if (stands_out < HORN_DEPTHS * depth + WHISKER_PX && is_beside_fill(tip, sizes.fills))
        return true;
    double depths = harsh && junction->ends.count == 3 ? FORK_WHISKER_DEPTHS : WHISKER_DEPTHS;
    double of_pen =
        clamp(sizes.stub_px, CORNER_DEPTHS * depth + WHISKER_PX, depths * depth + WHISKER_PX);
    return stands_out < fmax(sizes.whisker_px, of_pen);
}

/* All are judged before any goes, or one prong of a forked tip would be left. */
static void prune(LineGraph *graph, const Ink *ink, LineSizes sizes, bool harsh)
{
    Ints whiskers = {0};
    for (int end = 0; end < 2 * (int)graph->branches.count; end++)
        if (line_graph_branch(graph, end)->samples.count &&
            is_whisker(graph, end, ink, sizes, harsh))
            ARRAY_PUSH(&whiskers, end);
    for (size_t i = 0; i < whiskers.count; i++) {
        LineNode *tip = line_graph_node(graph, whiskers.items[i] ^ 1);
        tip->gone = tip != line_graph_node(graph, whiskers.items[i]);
        line_graph_remove(graph, whiskers.items[i]);
    }
    ARRAY_FREE(&whiskers);
    line_graph_splice(graph, ink);
}

/* Absorbs the branch if it is the bridge in a crossing, or the point of a narrow V. */
static void absorb_if_shared(LineGraph *graph, int end, const Ink *ink)
{
    const LineNode *a = line_graph_node(graph, end);
    const LineNode *b = line_graph_node(graph, end ^ 1);
    if (a == b || (a->ends.count < 3 && b->ends.count < 3))
        return;
    double length = branch_length(line_graph_branch(graph, end));
    double from_a = overlap_length(graph, end);
    double from_b = overlap_length(graph, end ^ 1);
    if (length < from_a + from_b)
        line_graph_absorb(graph, end, from_a / (from_a + from_b));
    else if (a->ends.count >= 3 && b->ends.count >= 3 &&
             length < BRIDGE_DEPTHS * (ink_depth(ink, a->at) + ink_depth(ink, b->at)) + BRIDGE_PX)
        line_graph_absorb(graph, end, 0.5);
}

static Vec2 tip_heading(const LineGraph *graph, const LineNode *tip)
{
    size_t back =
        (size_t)(TIP_HEADING_RADII * line_graph_branch(graph, tip->ends.items[0])->radius) + 2;
    return vec2_unit(vec2_sub(tip->at, line_graph_sample(graph, tip->ends.items[0], back)->at));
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
           (first != second || branch_length(first) > LEAST_LOOP_GAPS * reach) &&
           vec2_dot(tip_heading(graph, a), across) > FACING_COSINE &&
           vec2_dot(tip_heading(graph, b), across) < -FACING_COSINE;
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
                line_graph_merge(graph, tips.items[i], tips.items[near[n]], places.items[i]);
    }
    point_index_free(index);
    ARRAY_FREE(&places);
    ARRAY_FREE(&tips);
    line_graph_splice(graph, ink);
}

void line_graph_tidy(LineGraph *graph, const Ink *ink, LineSizes sizes)
{
    line_graph_splice(graph, ink);
    prune(graph, ink, sizes, false);
    for (int end = 0; end < 2 * (int)graph->branches.count; end += 2)
        if (line_graph_branch(graph, end)->samples.count)
            absorb_if_shared(graph, end, ink);
    prune(graph, ink, sizes, true);
    if (sizes.gap_px > 0)
        join_gaps(graph, ink, sizes.gap_px);
}
