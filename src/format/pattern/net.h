/* Open lines as a graph, whose nodes are the places where their ends meet. */
#pragma once

#include "format/pattern/join.h"

typedef struct {
    const Points *line; /* borrowed */
    int nodes[2];
    double length_mm;
    bool used;
} NetEdge;

/* A way along an edge is twice its number, plus one when it runs backwards. */
typedef struct {
    ARRAY(NetEdge) edges;
    Points nodes;
    int *ways;      /* those that leave each node, anticlockwise, node after node */
    int *first_way; /* of each node in `ways`, and one more for the end */
} Net;

Net net_of_lines(const Polylines *lines);
void net_free(Net *net);

static inline int net_start(const Net *net, int way)
{
    return net->edges.items[way / 2].nodes[way % 2];
}

/* Counted from the way's start. Its ends are the nodes themselves. */
Vec2 net_point(const Net *net, int way, size_t index);
