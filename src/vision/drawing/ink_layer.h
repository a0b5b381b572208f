/* Turns the ink of one even picture into strokes. */
#pragma once

#include "geometry/strokes.h"
#include "vision/ink/ink.h"
#include "vision/ink/ink_depths.h"

typedef enum { TRACE_AUTO, TRACE_CENTRES, TRACE_OUTLINES } TraceMode;

typedef struct {
    TraceMode mode;
    double pixel_mm, edge_shift_px;
    double widest_line_px; /* NAN to measure the pen */
    double speck_px, join_px;
} LayerOptions;

/* Start from an empty one. All in the even picture's pixels. */
typedef struct {
    Ink ink;
    InkDepths depths;
    Image fills; /* the mask of the filled areas that are traced; empty when there are none */
    Strokes lines;
    Patches shapes; /* the edges of those areas */
} InkLayer;

bool ink_layer_find(InkLayer *layer, const Image *even, InkOptions options, Error *error);
/* Then makes the strokes. It only reads the depths. */
bool ink_layer_trace(InkLayer *layer, LayerOptions options, Error *error);
void ink_layer_free(InkLayer *layer);
