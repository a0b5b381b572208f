/* Each operation opens a GEOS context of its own, which is what lets threads work side by side. */
#include "geometry/region.h"

#include "geometry/region_geos.h"

#define MITRE_LIMIT 2.0

struct Region {
    Geos geos;
    const GEOSPreparedGeometry *prepared;
};

Patches patches_of_one(const Patch *patch)
{
    return (Patches){(Patch *)patch, 1, 1};
}

static GEOSGeometry *open_with(Geos *geos, const Patches *area)
{
    geos_open(geos);
    return geos_keep(geos, geos_from_patches(geos, area));
}

static bool close_with(Geos *geos, GEOSGeometry *outcome, Patches *result, Error *error)
{
    return geos_close(geos, geos_to_patches(geos, geos_keep(geos, outcome), result), error);
}

/* GEOS rounds the number of chords in a corner, so one may span half as much again as asked. */
static int chords_per_quarter(double radius_mm, double tolerance_mm)
{
    double chord_rad = sqrt(8 * tolerance_mm / fmax(fabs(radius_mm), tolerance_mm)) / 1.5;
    return chord_rad > 0 ? (int)clamp(ceil(M_PI / 2 / chord_rad), 2, 512) : 512;
}

static bool close_with_offset(Geos *geos, const GEOSGeometry *shape, double distance_mm,
                              double tolerance_mm, Patches *result, Error *error)
{
    int chords = chords_per_quarter(distance_mm, tolerance_mm);
    return close_with(geos, shape ? GEOSBuffer_r(geos->handle, shape, distance_mm, chords) : NULL,
                      result, error);
}

bool region_offset(const Patches *area, double distance_mm, double tolerance_mm, Patches *result,
                   Error *error)
{
    Geos geos;
    GEOSGeometry *shape = open_with(&geos, area);
    return close_with_offset(&geos, shape, distance_mm, tolerance_mm, result, error);
}

bool region_offset_mitred(const Patches *area, double distance_mm, Patches *result, Error *error)
{
    Geos geos;
    GEOSGeometry *shape = open_with(&geos, area);
    if (shape)
        shape = GEOSBufferWithStyle_r(geos.handle, shape, distance_mm, 8, GEOSBUF_CAP_ROUND,
                                      GEOSBUF_JOIN_MITRE, MITRE_LIMIT);
    return close_with(&geos, shape, result, error);
}

bool region_offset_lines(const Polylines *lines, double distance_mm, double tolerance_mm,
                         Patches *result, Error *error)
{
    Geos geos;
    geos_open(&geos);
    GEOSGeometry *shape = geos_keep(&geos, geos_from_lines(&geos, lines));
    return close_with_offset(&geos, shape, distance_mm, tolerance_mm, result, error);
}

bool region_combine(const Patches *a, RegionOperation operation, const Patches *b, Patches *result,
                    Error *error)
{
    Geos geos;
    GEOSGeometry *first = open_with(&geos, a), *outcome = NULL;
    GEOSGeometry *second = geos_keep(&geos, geos_from_patches(&geos, b));
    if (first && second)
        outcome = operation == REGION_UNION        ? GEOSUnion_r(geos.handle, first, second)
                  : operation == REGION_DIFFERENCE ? GEOSDifference_r(geos.handle, first, second)
                                                   : GEOSIntersection_r(geos.handle, first, second);
    return close_with(&geos, outcome, result, error);
}

bool region_repair(const Patches *area, Patches *result, Error *error)
{
    Geos geos;
    GEOSGeometry *shape = open_with(&geos, area), *mended = NULL;
    GEOSMakeValidParams *method = GEOSMakeValidParams_create_r(geos.handle);
    if (shape && method) {
        /* The default method would take an overlap of two patches for a hole. */
        GEOSMakeValidParams_setMethod_r(geos.handle, method, GEOS_MAKE_VALID_STRUCTURE);
        mended = GEOSMakeValidWithParams_r(geos.handle, shape, method);
    }
    GEOSMakeValidParams_destroy_r(geos.handle, method);
    return close_with(&geos, mended, result, error);
}

bool region_simplify(const Patches *area, double tolerance_mm, Patches *result, Error *error)
{
    Geos geos;
    GEOSGeometry *shape = open_with(&geos, area);
    if (shape)
        shape = GEOSTopologyPreserveSimplify_r(geos.handle, shape, tolerance_mm);
    return close_with(&geos, shape, result, error);
}

bool region_triangulate(const Patches *area, Patches *triangles, Error *error)
{
    Geos geos;
    GEOSGeometry *shape = open_with(&geos, area);
    if (shape)
        shape = GEOSConstrainedDelaunayTriangulation_r(geos.handle, shape);
    return close_with(&geos, shape, triangles, error);
}

bool region_check(const Patches *area, Error *error)
{
    Geos geos;
    GEOSGeometry *shape = open_with(&geos, area), *place = NULL;
    char *reason = NULL;
    int verdict = shape ? GEOSisValidDetail_r(geos.handle, shape, 0, &reason, &place) : 2;
    if (verdict == 0) {
        Vec2 at = {0, 0};
        if (geos_keep(&geos, place)) {
            GEOSGeomGetX_r(geos.handle, place, &at.x);
            GEOSGeomGetY_r(geos.handle, place, &at.y);
        }
        error_set(error, BLAME_INPUT, "Check the shapes there, and photograph again.",
                  "the outlines are tangled at X%.1f Y%.1f (%s)", at.x, at.y, reason);
        error_set_place(error, at.x, at.y);
        GEOSFree_r(geos.handle, reason);
    }
    return geos_close(&geos, verdict != 2, error) && verdict == 1;
}

Region *region_new(const Patches *area, Error *error)
{
    Region *region = NEW(Region, 1);
    GEOSGeometry *shape = open_with(&region->geos, area);
    region->prepared = shape ? GEOSPrepare_r(region->geos.handle, shape) : NULL;
    if (region->prepared)
        return region;
    geos_close(&region->geos, false, error);
    free(region);
    return NULL;
}

typedef char (*Predicate)(GEOSContextHandle_t, const GEOSPreparedGeometry *, const GEOSGeometry *);

/* 1 for yes, 0 for no, 2 when GEOS failed. */
static int ask(const Region *region, Predicate predicate, const Patch *patch)
{
    GEOSGeometry *shape = geos_from_patch(&region->geos, patch);
    if (!shape)
        return 2;
    int answer = (unsigned char)predicate(region->geos.handle, region->prepared, shape);
    GEOSGeom_destroy_r(region->geos.handle, shape);
    return answer;
}

bool region_covers(const Region *region, const Patch *patch)
{
    return ask(region, GEOSPreparedCovers_r, patch) == 1;
}

double region_distance(const Region *region, const Patch *patch)
{
    GEOSGeometry *shape = geos_from_patch(&region->geos, patch);
    if (!shape)
        return 0;
    double distance_mm = 0;
    int measured =
        GEOSPreparedDistance_r(region->geos.handle, region->prepared, shape, &distance_mm);
    GEOSGeom_destroy_r(region->geos.handle, shape);
    return measured ? distance_mm : 0;
}

void region_free(Region *region)
{
    if (!region)
        return;
    GEOSPreparedGeom_destroy_r(region->geos.handle, region->prepared);
    geos_close(&region->geos, true, NULL);
    free(region);
}
