/* A trace's strokes, from a picture or from a DXF or SVG file. */
#pragma once

#include "job/job.h"
#include "vision/drawing/pen_drawing.h"

typedef struct {
    PenDrawing drawing;
    double tolerance_mm;
    Text notes; /* lines for the summary */
} Tracing;

/* Also sets the plan's preview, and what it skips. */
bool tracing_from_picture(const JobRequest *request, JobPlan *plan, Tracing *tracing, Error *error);
bool tracing_from_file(const JobRequest *request, Tracing *tracing, Error *error);
/* Round all the strokes. */
Box tracing_bounds(const Tracing *tracing);
