/* The inside of an EdgeIndex, for edge_index.c and edge_search.c alone. It is in single precision,
 * so that one instruction measures several boxes or segments. That only sifts them: every answer is
 * worked out again from the segment itself. */
#pragma once

#include "geometry/edge_index.h"

enum {
    EDGE_FAN = 8, /* the children of a branch, and the segments of a leaf */
    /* Deeper than this the leaves are shared out by count, which bounds the depth of any tree. */
    EDGE_FREE_DEPTH = 12,
    EDGE_MOST_DEPTH = EDGE_FREE_DEPTH + 12,
};

/* Coordinates are from the index's origin. */
struct EdgeBranch {
    float min_x[EDGE_FAN], min_y[EDGE_FAN], max_x[EDGE_FAN], max_y[EDGE_FAN];
    int child[EDGE_FAN]; /* a branch, or the bitwise complement of a leaf */
    int count;
};

struct EdgeLeaf {
    float x[EDGE_FAN], y[EDGE_FAN], along_x[EDGE_FAN], along_y[EDGE_FAN];
    float per_squared_length[EDGE_FAN];
    int first, count; /* among the segments */
};

/* fmin() and fmax() are calls into the library, which these loops cannot afford. */
static inline double edge_least(double a, double b)
{
    return a < b ? a : b;
}

static inline double edge_most(double a, double b)
{
    return a > b ? a : b;
}

/* 0 for a move so short that single precision would overflow: it then counts as a point. */
static inline float edge_per_squared_length(Vec2 along)
{
    double squared = vec2_dot(along, along);
    return squared > 1e-30 ? (float)(1 / squared) : 0;
}
