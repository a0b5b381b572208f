/* Shapes to GEOS's geometries and back, for region.c alone. A function that is given a null
 * geometry passes the failure on, so a chain of calls needs one check at its end. */
#pragma once

#define GEOS_USE_ONLY_R_API
#include <geos_c.h>

#include "base/error.h"
#include "geometry/shape.h"

/* One use of GEOS. It must not move in memory while it is open. */
typedef struct {
    GEOSContextHandle_t handle;
    char message[200];
    ARRAY(GEOSGeometry *) kept;
} Geos;

void geos_open(Geos *geos);
/* Has the geometry destroyed by geos_close(). */
GEOSGeometry *geos_keep(Geos *geos, GEOSGeometry *geometry);
/* Returns `succeeded`; when that is false, fills the error with what GEOS said. */
bool geos_close(Geos *geos, bool succeeded, Error *error);

/* The caller owns what these return. */
GEOSGeometry *geos_from_patch(const Geos *geos, const Patch *patch);
GEOSGeometry *geos_from_patches(const Geos *geos, const Patches *patches);
GEOSGeometry *geos_from_lines(const Geos *geos, const Polylines *lines);

/* Each takes the parts of its own dimension and ignores the others. */
bool geos_to_patches(const Geos *geos, const GEOSGeometry *geometry, Patches *patches);
