/* A drawing as branches of line that meet at nodes. All in pixels. */
#pragma once

#include "vision/ink/ink.h"
#include "vision/ink/ink_depths.h"

typedef struct {
    Vec2 at;
    float radius; /* half the pen's width */
    bool sure;    /* measured on a clean stretch of line, away from junctions and ends */
    bool corner;
    bool shared; /* two lines run together here, and this is the middle of neither */
} LineSample;

typedef ARRAY(LineSample) LineSamples;

typedef struct {
    LineSamples samples; /* about a pixel apart; none once the branch is removed */
    int nodes[2];
    double radius;
} Branch;

/* Branch b has the ends 2b, at its first sample, and 2b + 1. A node with one end is a line's tip,
 * and one with none is a dot, unless it is gone. */
typedef struct {
    Vec2 at;
    double radius; /* of the ink round it */
    Ints ends;
    bool gone;
} LineNode;

typedef struct {
    ARRAY(Branch) branches;
    ARRAY(LineNode) nodes;
} LineGraph;

/* A place on a branch just clear of its node, and the way that the branch leads from there. */
typedef struct {
    Vec2 at, heading;
} BranchEnd;

typedef struct {
    double whisker_px;  /* a shorter branch is dropped, as is one of about the pen's width */
    double stub_px;     /* unless it stands out by this much, from a broad pen's line */
    double gap_px;      /* a skip of the pen up to this long is drawn over */
    const Image *fills; /* the mask of the areas that were cut off the lines; may be empty */
} LineSizes;

/* Within this distance of a junction, the sides of a line belong to the other lines too. */
static inline double line_node_zone_px(const LineNode *node)
{
    const double radii = 1.3, blur_px = 1.5;
    return radii * node->radius + blur_px;
}

/* Thins the ink, which keeps its shape for ink_at(). */
LineGraph line_graph_create(Ink *ink, const InkDepths *depths);
void line_graph_free(LineGraph *graph);

Branch *line_graph_branch(const LineGraph *graph, int end);
LineNode *line_graph_node(const LineGraph *graph, int end);
/* The nth sample counted from this end, or the last that there is. */
LineSample *line_graph_sample(const LineGraph *graph, int end, size_t nth);
/* The heading is taken over `radii` times the pen's radius, and a few pixels more. */
BranchEnd line_graph_arm(const LineGraph *graph, int end, double radii);
double branch_length(const Branch *branch);
/* Sets its radius from the ink. */
void branch_gauge(Branch *branch, const Ink *ink);

/* Removes whiskers, makes one node of each crossing, and joins tips that face each other. */
void line_graph_tidy(LineGraph *graph, const Ink *ink, LineSizes sizes);
