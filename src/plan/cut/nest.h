/* Lays circles, squares and rectangles on an irregular sheet, for the most parts by priority.
 * The same input gives the same layout, whatever the number of cores. */
#pragma once

#include "base/error.h"
#include "base/progress.h"
#include "geometry/layout.h"

enum { LIMIT_PARTS = 250 * 1000 };

typedef struct {
    const Patches *area; /* where finished parts may lie: the sheet less its margin */
    double usable_mm2;   /* what shares are shares of */
    PartKinds kinds;
    double kerf_mm; /* the least distance between parts */
} NestRequest;

/* As a layout has them: by priority, and the larger first within one. Equals keep their order. */
void nest_sort_kinds(PartKinds *kinds);

/* Refuses when not one part fits, or when there would be more than LIMIT_PARTS. */
bool nest(const NestRequest *request, const Progress *progress, Layout *layout, Error *error);
