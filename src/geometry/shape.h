/* Lines, rings and patches. A ring does not repeat its first point. Patches are in machine
 * millimetres, with the material on the left: outer rings anticlockwise, holes clockwise. */
#pragma once

#include "base/array.h"
#include "geometry/vector.h"

typedef ARRAY(Vec2) Points;
typedef ARRAY(Points) Polylines;

typedef struct {
    Points outer;
    Polylines holes;
} Patch;

/* A patch that lies in another's hole is a patch of its own. */
typedef ARRAY(Patch) Patches;

Points points_copy(const Points *points);
void points_reverse(Points *points);
Box points_bounds(const Points *points);
/* Of the open line. */
double points_length(const Points *points);
void polylines_free(Polylines *lines);

double ring_length(const Points *ring);
/* Positive when anticlockwise. */
double ring_area(const Points *ring);
Vec2 ring_centroid(const Points *ring);
bool ring_contains(const Points *ring, Vec2 point);
/* To the nearest point of the ring's line, from either side. Takes time in its size. */
double ring_distance(const Points *ring, Vec2 point);

/* Ring 0 is the outer one; the holes follow, up to patch->holes.count. */
const Points *patch_ring(const Patch *patch, size_t index);
void patch_orient(Patch *patch);
double patch_area(const Patch *patch);
bool patch_contains(const Patch *patch, Vec2 point);
Patch patch_copy(const Patch *patch);
void patch_free(Patch *patch);

double patches_area(const Patches *patches);
Box patches_bounds(const Patches *patches);
Patches patches_copy(const Patches *patches);
void patches_free(Patches *patches);
