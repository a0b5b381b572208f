/* Finds the parts of a layout that lie near a shape, by a grid over its frame. */
#pragma once

#include "geometry/layout.h"

typedef struct {
    Vec2 origin;
    double cell_mm;
    int columns, rows;
    Ints *cells;
    unsigned *last_search; /* for each part, so that none is found twice */
    unsigned searches;
    Ints found;
} LayoutIndex;

LayoutIndex layout_index_create(const Layout *layout);
/* Every part within `reach_mm` of the shape, and perhaps a few more. Good until the next call. */
const Ints *layout_index_near(LayoutIndex *index, Footprint shape, double reach_mm);
void layout_index_free(LayoutIndex *index);
