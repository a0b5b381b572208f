/* Makes a clean stroke of a run of samples. Where the samples cannot be trusted, at crossings,
 * corners and ends, it carries on the clean line from either side. */
#pragma once

#include "geometry/strokes.h"
#include "vision/line_graph.h"

typedef struct {
    LineSamples samples;
    bool closed;
    /* For each end, how far short of the ink's far side the pen stopped: its own radius at a tip,
     * and the other line's where it ends on one. */
    double short_px[2];
} RawLine;

/* The samples are changed. */
Stroke line_mend(RawLine *line, const Ink *ink);
