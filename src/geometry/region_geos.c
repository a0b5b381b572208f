/* Copies coordinates between our shapes and GEOS's geometries, in whole blocks. */
#include "geometry/region_geos.h"

#include <signal.h>
#include <string.h>

#include "base/text.h"

_Static_assert(sizeof(Vec2) == 2 * sizeof(double), "GEOS reads Points as pairs of doubles");

static void remember_message(const char *message, void *context)
{
    Geos *geos = context;
    string_copy(geos->message, sizeof geos->message, message);
}

void geos_open(Geos *geos)
{
    *geos = (Geos){.handle = GEOS_init_r()};
    if (!geos->handle)
        raise(SIGABRT); /* out of memory: see base/memory.h */
    GEOSContext_setErrorMessageHandler_r(geos->handle, remember_message, geos);
}

GEOSGeometry *geos_keep(Geos *geos, GEOSGeometry *geometry)
{
    if (geometry)
        ARRAY_PUSH(&geos->kept, geometry);
    return geometry;
}

bool geos_close(Geos *geos, bool succeeded, Error *error)
{
    for (size_t i = 0; i < geos->kept.count; i++)
        GEOSGeom_destroy_r(geos->handle, geos->kept.items[i]);
    ARRAY_FREE(&geos->kept);
    GEOS_finish_r(geos->handle);
    return succeeded || FAIL(error, "Check that the outlines are whole, and photograph again.",
                             "the outlines cannot be worked with (%s)",
                             geos->message[0] ? geos->message : "too few points, or not numbers");
}

static GEOSCoordSequence *sequence_from(const Geos *geos, const Points *points, bool closed)
{
    if (points->count < (closed ? 3U : 2U))
        return NULL;
    for (size_t i = 0; i < points->count; i++)
        if (!isfinite(points->items[i].x) || !isfinite(points->items[i].y))
            return NULL;
    Vec2 *block = memory_resize(NULL, points->count + 1, sizeof(Vec2));
    memcpy(block, points->items, points->count * sizeof(Vec2));
    block[points->count] = block[0];
    GEOSCoordSequence *sequence = GEOSCoordSeq_copyFromBuffer_r(
        geos->handle, (const double *)block, (unsigned)(points->count + closed), 0, 0);
    free(block);
    return sequence;
}

typedef ARRAY(GEOSGeometry *) Parts;

/* True when no part is null; otherwise destroys the rest. */
static bool parts_are_whole(const Geos *geos, const Parts *parts)
{
    bool whole = true;
    for (size_t i = 0; i < parts->count; i++)
        whole = whole && parts->items[i];
    for (size_t i = 0; i < parts->count && !whole; i++)
        if (parts->items[i])
            GEOSGeom_destroy_r(geos->handle, parts->items[i]);
    return whole;
}

static GEOSGeometry *collect(const Geos *geos, int type, Parts *parts)
{
    GEOSGeometry *all = NULL;
    if (parts_are_whole(geos, parts))
        all = GEOSGeom_createCollection_r(geos->handle, type, parts->items, (unsigned)parts->count);
    ARRAY_FREE(parts);
    return all;
}

GEOSGeometry *geos_from_patch(const Geos *geos, const Patch *patch)
{
    Parts rings = {0};
    for (size_t i = 0; i <= patch->holes.count; i++) {
        GEOSCoordSequence *sequence = sequence_from(geos, patch_ring(patch, i), true);
        ARRAY_PUSH(&rings, sequence ? GEOSGeom_createLinearRing_r(geos->handle, sequence) : NULL);
    }
    GEOSGeometry *polygon = NULL;
    if (parts_are_whole(geos, &rings))
        polygon = GEOSGeom_createPolygon_r(geos->handle, rings.items[0], rings.items + 1,
                                           (unsigned)patch->holes.count);
    ARRAY_FREE(&rings);
    return polygon;
}

GEOSGeometry *geos_from_patches(const Geos *geos, const Patches *patches)
{
    Parts polygons = {0};
    for (size_t i = 0; i < patches->count; i++)
        ARRAY_PUSH(&polygons, geos_from_patch(geos, &patches->items[i]));
    return collect(geos, GEOS_MULTIPOLYGON, &polygons);
}

GEOSGeometry *geos_from_lines(const Geos *geos, const Polylines *lines)
{
    Parts strings = {0};
    for (size_t i = 0; i < lines->count; i++) {
        GEOSCoordSequence *sequence = sequence_from(geos, &lines->items[i], false);
        ARRAY_PUSH(&strings, sequence ? GEOSGeom_createLineString_r(geos->handle, sequence) : NULL);
    }
    return collect(geos, GEOS_MULTILINESTRING, &strings);
}

static Points points_of(const Geos *geos, const GEOSGeometry *line, bool closed)
{
    Points points = {0};
    const GEOSCoordSequence *sequence = GEOSGeom_getCoordSeq_r(geos->handle, line);
    unsigned count = 0;
    if (sequence && GEOSCoordSeq_getSize_r(geos->handle, sequence, &count) && count > 0) {
        ARRAY_RESERVE(&points, count);
        if (GEOSCoordSeq_copyToBuffer_r(geos->handle, sequence, (double *)points.items, 0, 0))
            points.count = count - closed;
    }
    return points;
}

static Patch patch_of(const Geos *geos, const GEOSGeometry *polygon)
{
    Patch patch = {.outer = points_of(geos, GEOSGetExteriorRing_r(geos->handle, polygon), true)};
    int holes = GEOSGetNumInteriorRings_r(geos->handle, polygon);
    for (int i = 0; i < holes; i++)
        ARRAY_PUSH(&patch.holes,
                   points_of(geos, GEOSGetInteriorRingN_r(geos->handle, polygon, i), true));
    patch_orient(&patch);
    return patch;
}

bool geos_to_patches(const Geos *geos, const GEOSGeometry *geometry, Patches *patches)
{
    if (!geometry)
        return false;
    if (GEOSisEmpty_r(geos->handle, geometry))
        return true;
    int type = GEOSGeomTypeId_r(geos->handle, geometry);
    if (type == GEOS_POLYGON)
        ARRAY_PUSH(patches, patch_of(geos, geometry));
    int count = type >= GEOS_MULTIPOINT ? GEOSGetNumGeometries_r(geos->handle, geometry) : 0;
    for (int i = 0; i < count; i++)
        if (!geos_to_patches(geos, GEOSGetGeometryN_r(geos->handle, geometry, i), patches))
            return false;
    return true;
}
