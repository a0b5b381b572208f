/* How dark a mark must be to count as ink. Contrasts are shares of the paper's light. */
#pragma once

#include "base/array.h"
#include "vision/raster/flat_field.h"

/* Below this lie the paper's own grain, its folds and the marks of an eraser. */
#define FAINTEST_CONTRAST 0.12

typedef struct {
    double paper;     /* its value in the even picture */
    double bold;      /* a mark must reach this somewhere along it */
    double faint;     /* and goes on for as long as it keeps this */
    bool over_ruling; /* both were raised above many pale marks, such as ruled lines */
} InkLevels;

InkLevels ink_levels_on(double paper, double bold);
/* For a given contrast, or what the paper's noise demands if that is more. */
InkLevels ink_levels_at(const Image *even, double least_contrast);
/* As low as the paper allows, unless the marks fall into a pale kind and a bold kind. */
InkLevels ink_levels_choose(const Image *even);
/* The same levels, raised until no mark of up to `contrast` is followed. */
InkLevels ink_levels_above(InkLevels levels, double contrast);

/* A sample of the places (y * width + x) in the middles of marks that reach `levels.bold`. */
Ints ink_cores(const Image *even, InkLevels levels);
/* The darkest of nine pixels, `distance` apart. They must all be in the picture. */
int ink_darkest_near(const Image *even, int x, int y, int distance);
