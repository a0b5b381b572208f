/* Gathers traced layers into one drawing, with all that their strokes leave out. */
#pragma once

#include "vision/drawing/ink_layer.h"
#include "vision/drawing/pen_drawing.h"
#include "vision/ink/inner_marks.h"

typedef struct {
    const FlatPhoto *view;
    Box area;             /* that the strokes must stay in */
    double least_mark_px; /* a lost piece of this size is a part of the drawing */
    PenDrawing *drawing;
    size_t ink_px, untraced_px;
} Gathering;

/* Each uses up the layer, which must still be freed. */
void gather_layer(Gathering *gathering, InkLayer *layer);
/* `weak` is a mask of all marks, and is used up too. `below` holds their areas, and comes later. */
void gather_inner_marks(Gathering *gathering, InkLayer *layer, const InnerMarks *marks, Image *weak,
                        const InkLayer *below);
/* Counts and shows ink that is not to be traced. */
void gather_as_untraced(Gathering *gathering, const Ink *ink);
/* Comes last: it takes the lines round what is left out from pixels to the table. */
void gather_finish(Gathering *gathering);
