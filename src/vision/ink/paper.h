/* How bright the paper would be without its drawing, in a picture with uneven light. */
#pragma once

#include "geometry/grid/grid.h"
#include "vision/raster/tone.h"

typedef struct {
    double line_px;  /* anything dark up to this wide is ink */
    double shape_px; /* up to this wide, it is ink if its edge is sharp, and otherwise a shadow */
    double frame_px; /* a dark strip along the picture's border is ink up to this wide */
} InkWidths;

typedef struct {
    int cell_px;
    Grid light;       /* linear, top row first; 0 on the desk, whose grain is no drawing */
    Image dark_areas; /* 0 in each cell of an area with a sharp edge that is taken for no ink */
} Paper;

/* Free the paper either way. */
bool paper_find(const Image *image, const Tone *tone, InkWidths widths, Paper *paper, Error *error);
void paper_free(Paper *paper);
