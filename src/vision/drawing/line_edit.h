/* Changes to a line graph that keep its branches and nodes in step. */
#pragma once

#include "vision/drawing/line_graph.h"

/* Removes the branch that has this end. Its nodes stay. */
void line_graph_remove(LineGraph *graph, int end);
/* Makes one branch wherever just two meet. */
void line_graph_splice(LineGraph *graph, const Ink *ink);
/* Makes one node of two, at `at`. */
void line_graph_merge(LineGraph *graph, int into, int from, Vec2 at);
/* Replaces a branch between two different nodes by one node, `share` of the way along from the end
 * `stem`. The other branches are carried on to it, so that no ink is lost. */
void line_graph_absorb(LineGraph *graph, int stem, double share);
