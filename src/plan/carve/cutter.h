/* How low a milling cutter may go over a height map without touching it. */
#pragma once

#include "base/error.h"
#include "geometry/grid/grid.h"

/* The corner's radius is 0 for a flat cutter, and the whole radius for a ball. A tapered cutter
 * goes on from its ball as a cone that touches it. */
typedef struct {
    double radius_mm, corner_mm;
    double taper_rad; /* between the side and the axis */
} Cutter;

/* The greatest radius up to this height above the tip, and at least radius_mm. */
double cutter_widest_mm(Cutter cutter, double height_mm);

typedef struct {
    HeightMap surface; /* on or above the map, with the same origin */
    Grid underside;    /* the cutter's heights above its tip, centred; INFINITY beside it */
} CutterReach;

/* Works on nodes at most `coarsest_mm` apart. A tip that stays at or above the lowest tips of the
 * nodes, interpolated between them, clears the whole surface and not only its nodes. The price is
 * that the cutter acts up to a cell's diagonal wider on steep walls. */
bool cutter_reach_create(const HeightMap *map, Cutter cutter, double coarsest_mm,
                         CutterReach *reach, Error *error);
void cutter_reach_free(CutterReach *reach);

/* The lowest tip at `count` nodes of row `y`, from column `x` on. */
void cutter_lowest_tips(const CutterReach *reach, int x, int y, int count, float *tips);
