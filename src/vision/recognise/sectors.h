/* How much of a shape lies in each direction from its centre. Sliding one such profile along
 * another gives the angles at which the shapes may agree. Holes count, so it also turns a disc with
 * one hole, whose outer edge says nothing. */
#pragma once

#include "geometry/shape.h"

enum { SECTOR_COUNT = 360 };

typedef struct {
    float radius_mm[SECTOR_COUNT]; /* of a full sector with the same area */
} Sectors;

/* The drawing's direction `a` lies on the table at turn + a, or face down at turn - a. */
typedef struct {
    double turn_rad;
    bool face_down;
    double misfit_mm; /* rms, between the profiles */
} Lie;

typedef ARRAY(Lie) Lies;

void sectors_of_patch(const Patch *patch, Vec2 centre, Sectors *sectors);
/* Of the fans from the centre to open lines. */
void sectors_of_lines(const Polylines *lines, Vec2 centre, Sectors *sectors);
/* Adds the best lie and those nearly as good, best first, and `most` at most. */
void sectors_add_lies(const Sectors *drawn, const Sectors *seen, size_t most, Lies *lies);
