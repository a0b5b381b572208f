/* Rough outlines from the mask, good to a pixel or two: where to measure the edges. */
#pragma once

#include "vision/outline/table_photo.h"

typedef struct {
    Patches patches; /* in pixels, with the leather on the left as x and y count */
    bool overhangs;
    Vec2 overhang_mm;
    size_t specks;
} RoughOutlines;

/* `aligned` is as for outline_mask(). Fails only past the limits on size. */
bool outline_rough(const TableView *view, bool aligned, RoughOutlines *rough, Error *error);
