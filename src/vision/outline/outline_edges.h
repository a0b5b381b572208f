/* From rough outlines in pixels to exact ones in millimetres, on all cores. */
#pragma once

#include "base/text.h"
#include "geometry/table.h"
#include "vision/edge/edge_ring.h"
#include "vision/outline/outline_rough.h"

/* The edges' Gaussian sigma in pixels: typically, and in the direction where it is worst, which
 * shows a camera that moved during the exposure. Both are 0 when there are no edges. */
typedef struct {
    double typical_px, worst_px;
} Blur;

Blur outline_blur(const TableView *view, const Patches *rough);

typedef struct {
    Patches patches;
    Doubts doubts; /* where the outline may lie well outside the leather */
    double bridged_mm;
    double unclear_mm; /* the longest unbroken stretch where no edge could be made out */
    Vec2 unclear_place;
    double
        wide_wall_mm; /* at a plain scale, the most edge of one ring that shows a wide lit wall */
    Vec2 wide_wall_place;
} ExactOutlines;

ExactOutlines outline_edges(const TableView *view, const RoughOutlines *found, const Shake *shake,
                            double blur_px);

/* Adds two sentences on where wires hide the edge and what helps, or nothing if they hide none. */
void outline_warn_of_hidden(const Doubts *doubts, Text *warning);
