/* Marks of the other kind than the drawing's main ink, such as white beside black on grey paper.
 * They must also be wiped from the photo, or the paper between two of them would pass for ink. */
#pragma once

#include "vision/ink/even_drawing.h"

/* All is empty when there are no such marks. */
typedef struct {
    Image even; /* these marks alone, as in vision/ink/even_drawing.h */
    InkLevels levels;
    Image photo, colours[EVEN_COLOURS]; /* without them */
    bool beside_main_ink;               /* the paper shows that too */
} OtherInk;

typedef struct {
    bool light_ink;  /* the main kind */
    int least_step;  /* of 255, from the ground to a mark */
    double least_px; /* with less of such marks in all, they are dust */
} OtherInkOptions;

/* `colours` may be null. Free the result either way. */
bool other_ink_find(const FlatPhoto *view, const Image *colours, OtherInkOptions options,
                    OtherInk *other, Error *error);
void other_ink_free(OtherInk *other);
