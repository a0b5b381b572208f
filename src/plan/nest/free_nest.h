/* Nests parts of any shape on a sheet of any shape. When all fit, they take the least length along
 * X from the sheet's left end. When they do not, they take the most area, by priority. */
#pragma once

#include <stdint.h>

#include "base/clock.h"
#include "base/error.h"
#include "geometry/shape.h"

enum { LIMIT_FREE_PARTS = 5000, MOST_NEST_SEARCHERS = 8 };

/* A gap or a margin may fall short by this much, so that parts which fit exactly do fit. */
#define NEST_TOLERANCE_MM 0.003

/* Anticlockwise from the drawing. One angle has both ends equal; any angle is 0 to 2 pi. */
typedef struct {
    double from_rad, to_rad;
} TurnRange;

typedef ARRAY(TurnRange) TurnRanges;

/* It is never mirrored: a mirrored part is a shape of its own. */
typedef struct {
    Patch patch; /* the finished part, oriented and valid; smaller parts may lie in its holes */
    TurnRanges turns; /* at least one */
} NestShape;

/* Parts that are placed all together or not at all: one part, a mirrored pair, or a whole set. */
typedef struct {
    Ints shapes;  /* one entry for each part, so a shape may stand several times */
    size_t most;  /* copies of the bundle; SIZE_MAX for as many as fit */
    int priority; /* no area of priority 1 is given up for any area of priority 2 */
} NestBundle;

/* A point p of the shape lies at vec2_rotate(p, turn_rad) + shift_mm. */
typedef struct {
    int shape, bundle;
    double turn_rad;
    Vec2 shift_mm;
} NestPlace;

typedef struct {
    ARRAY(NestPlace) places;
    Ints unfit; /* the wanted shapes for which even the bare sheet has no place */
    bool all_placed;
    double area_mm2;  /* of the finished parts */
    double length_mm; /* from the left end of the sheet's usable area to the furthest part */
    /* With the same seed, these repeat the layout on any number of cores. */
    int steps, searchers;
} NestResult;

typedef struct {
    const Patches *sheet; /* holes are defects */
    ARRAY(NestShape) shapes;
    ARRAY(NestBundle) bundles;
    double kerf_mm;   /* the least distance between parts */
    double margin_mm; /* and from a part to the sheet's edge or a defect */

    double search_s; /* a first layout is always finished, however long it takes */
    uint64_t seed;
    int steps;     /* when not 0, the search takes this many and ignores search_s */
    int searchers; /* 0 for one on each core */
    const Clock *clock;

    /* May be null. Called on the caller's thread with the first layout, and then many times a
     * second. Every layout is valid. Returns false to end the search with that layout. */
    bool (*watch)(void *context, const NestResult *best, bool improved, double share_done);
    void *watch_context;
} FreeNestRequest;

/* Refuses when no bundle fits, or when more than LIMIT_FREE_PARTS parts might. Free the result
 * either way. */
bool free_nest(const FreeNestRequest *request, NestResult *result, Error *error);
void nest_result_free(NestResult *result);
