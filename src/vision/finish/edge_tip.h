/* Holds a restored point against the photo. The sides of a blunt, tapering end meet far beyond it,
 * just as those of a sharp one do; only the faint trace of the point itself tells them apart. */
#pragma once

#include "vision/outline/shake.h"

typedef struct {
    Vec2 apex;
    Vec2 arriving, leaving; /* the unit headings of its sides */
} EdgeTip;

/* How much of each side, from the apex, the photo does not show; at most `longest_mm`. It is 0 for
 * a corner that is really there, and for one too blunt to grow a spike. */
double edge_tip_unseen_mm(const TableView *view, const Drift *shake, double blur_px, EdgeTip tip,
                          double longest_mm);
