/* Makes a clean stroke of a run of samples. Where the samples cannot be trusted, at crossings,
 * corners and ends, it carries on the clean line from either side. */
#pragma once

#include "geometry/strokes.h"
#include "vision/drawing/line_graph.h"

typedef struct {
    LineSamples samples;
    bool closed;
    bool at_tip[2]; /* each end is either a tip, or runs into another line */
} RawLine;

/* The samples are changed. */
Stroke line_finish(RawLine *line, const Ink *ink);
