/* From a photo of a drawing to the strokes that copy it, in machine millimetres. */
#pragma once

#include "geometry/strokes.h"
#include "settings/settings.h"
#include "vision/raster/flat_photo.h"

typedef struct {
    Strokes strokes;
    Patches fills;  /* the filled areas, whose edges are among the strokes */
    bool light_ink; /* its main kind */
    bool both_inks;

    /* What the strokes leave out. */
    Polylines left_out;    /* closed lines round all of it */
    double untraced_share; /* of the ink's area, with the specks */
    bool misses_a_mark;    /* one piece of it is more than dust or a ragged edge */
    size_t specks;         /* marks that are too small */
    double pale_share;     /* of the area of all marks: those too pale to be ink */
    bool has_dark_areas;   /* with a sharp edge, but taken for background */
    bool leaves_other_ink; /* than the kind that trace.ink names */
    bool has_weak_marks;   /* on filled areas */
    bool has_grain;        /* which is traced as solid ink, without its pores */
} PenDrawing;

/* By the trace settings. `colours` is null, or the photo's red, green and blue. Refuses a photo
 * with no drawing in it. Free the drawing either way. */
bool pen_drawing_find(const FlatPhoto *view, const Image *colours, const Settings *settings,
                      PenDrawing *drawing, Error *error);
/* How far a program may stray from the strokes. They keep that far inside the area. */
double pen_drawing_tolerance_mm(const FlatPhoto *view, const Settings *settings);
void pen_drawing_free(PenDrawing *drawing);
