/* The surface that a drawing lies on, found so that neither dark nor light marks can shift it. */
#pragma once

#include "base/array.h"
#include "vision/ink/area_samples.h"

/* Values are as if the drawing's main ink were dark: `flip` is XORed with the photo's. */
typedef struct {
    AreaSamples samples;
    uint8_t flip;
    Ints sources; /* for each sample, the nearest one that shows the ground */
    Grid ceiling; /* a mark of the other kind is lighter than this; 255 where none is looked for */
    bool has_main_ink;
} Ground;

/* A mark is at least `least_step` values lighter than the ground, and more on a noisy one. */
Ground ground_find(const FlatPhoto *view, bool light_ink, int least_step);
/* The ground's own values in the photo, or in one of its colours; not flipped. */
Grid ground_levels(const Ground *ground, const Image *image);
void ground_free(Ground *ground);
