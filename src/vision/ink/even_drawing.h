/* A drawing as dark ink on evenly lit paper, whatever its colours and its light. */
#pragma once

#include "vision/ink/ink_levels.h"
#include "vision/ink/paper.h"
#include "vision/raster/flat_photo.h"

/* Paper that is added on every side, so that a line on the picture's border is like any other. */
enum { EVEN_MARGIN_PX = 6, EVEN_COLOURS = 3 };

typedef struct {
    InkWidths widths;
    bool light_ink;
    double least_contrast; /* NAN to choose it from the picture */
} EvenOptions;

typedef struct {
    Image even;           /* white outside the area */
    InkLevels levels;     /* for `even` */
    Image all_colours;    /* with the ruling's colour at full strength; empty if `even` has it so */
    Polylines dark_areas; /* closed lines, in the pixels of `even` */
} EvenDrawing;

/* Whether the colours show anything that the grey picture may not. */
bool has_coloured_marks(const Image colours[EVEN_COLOURS]);

/* `colours` is null, or the photo's red, green and blue. Free the drawing either way. */
bool even_drawing_create(const FlatPhoto *view, const Image *colours, EvenOptions options,
                         EvenDrawing *drawing, Error *error);
void even_drawing_free(EvenDrawing *drawing);
