/* Finds a known sheet in a photo after it has been taken up and laid down again. */
#pragma once

#include "vision/locate/sheet_fit.h"

/* Leather that is laid down again keeps its shape to about this. */
#define RELAID_WITHIN_MM 1.5

typedef enum {
    SHEET_ABSENT,
    SHEET_LOCATED,
    SHEET_AMBIGUOUS /* it fits in several ways, and none of them is the way that it lay */
} SheetPresence;

/* At least `least_share` of the known edges must be seen. Of a sheet that looks the same when it is
 * turned, it is assumed that it lies the same way round. A sheet that is face down is absent. */
SheetPresence sheet_locate(const Patches *known, const Patches *seen, double least_share,
                           SheetPose *pose);

/* The length of the edges of `seen` that `known` does not have. */
double sheet_new_edge_mm(const Patches *known, const Patches *seen, double reach_mm);
