/* Moves a skeleton's pixels to the true middle of the pen line. */
#pragma once

#include "vision/drawing/line_graph.h"

/* Sets each sample's place, radius and `sure`. The middle is half way between the two places where
 * the ink is half as dark as at its darkest. */
void line_graph_measure(LineGraph *graph, const Ink *ink);
