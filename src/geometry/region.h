/* Offsets, booleans and validity of areas: the one place that calls GEOS.
 *
 * Areas go in and come out as Patches. Results are oriented and are added to `result`, which may
 * already hold others but must not be an input. The patches of one input must not overlap, except
 * where a function says that they may. Any thread may call these; a Region serves one at a time. */
#pragma once

#include "base/error.h"
#include "geometry/shape.h"

typedef enum { REGION_UNION, REGION_INTERSECTION, REGION_DIFFERENCE } RegionOperation;

/* One patch seen as Patches, without a copy. Not to be freed or grown. */
Patches patches_of_one(const Patch *patch);

/* Grows the area, or shrinks it by a negative distance; patches that meet are merged. Round
 * corners become chords that stray by at most `tolerance_mm`. GEOS also smooths away hollows
 * shallower than a hundredth of the distance. */
bool region_offset(const Patches *area, double distance_mm, double tolerance_mm, Patches *result,
                   Error *error);
/* The same with sharp corners, cut off where they would reach past twice the distance. */
bool region_offset_mitred(const Patches *area, double distance_mm, Patches *result, Error *error);
/* Everything within `distance_mm` of open lines. */
bool region_offset_lines(const Polylines *lines, double distance_mm, double tolerance_mm,
                         Patches *result, Error *error);
bool region_combine(const Patches *a, RegionOperation operation, const Patches *b, Patches *result,
                    Error *error);
/* The union of patches that may overlap, and whose rings may touch or cross. */
bool region_repair(const Patches *area, Patches *result, Error *error);
/* Fewer vertices, and no ring comes to cross another. */
bool region_simplify(const Patches *area, double tolerance_mm, Patches *result, Error *error);
/* Triangles that fill the area exactly, with no corners but its own. */
bool region_triangulate(const Patches *area, Patches *triangles, Error *error);
/* Fails, naming the place, where rings cross or patches overlap. */
bool region_check(const Patches *area, Error *error);

/* An area indexed for many exact questions. Should GEOS fail, each gives the cautious answer:
 * not covered, touching, and no distance. */
typedef struct Region Region;

/* Null on failure. Keeps no pointer to `area`. */
Region *region_new(const Patches *area, Error *error);
bool region_covers(const Region *region, const Patch *patch);
/* 0 when they touch or overlap. */
double region_distance(const Region *region, const Patch *patch);
void region_free(Region *region);
