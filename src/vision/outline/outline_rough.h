/* What lies on the table, to a pixel or two: where to measure the edges, and what to keep clear of.
 */
#pragma once

#include "geometry/table.h"
#include "vision/outline/shake.h"

typedef struct {
    Patches patches; /* in pixels, with the leather on the left as x and y count */
    bool overhangs;
    Vec2 overhang_mm;
    bool glares; /* a reflection lies across an edge */
    Vec2 glare_mm;
    size_t specks;
    bool netted; /* as in TableMask */
    bool bare;   /* the table has no pattern by which a hole could prove itself */
} RoughOutlines;

/* Adds the obstacles and the reflections to `table`. Fails only past the limits on size. */
bool outline_rough(const TableView *view, const Shake *shake, RoughOutlines *rough, Table *table,
                   Error *error);
