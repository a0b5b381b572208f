/* Parts laid out on a sheet, as exact circles and rectangles.
 *
 * Every rectangle of a layout is square to one frame, which is the machine's turned about its
 * origin. That is what lets neighbours share a cut. */
#pragma once

#include <stdint.h>

#include "geometry/shape.h"

enum { MAX_PART_KINDS = 256, KIND_NAME_SIZE = 32 };

typedef struct {
    char name[KIND_NAME_SIZE];
    bool round;
    Vec2 size_mm;     /* length and width; the diameter twice for a circle */
    double max_share; /* of the usable area */
    int priority;     /* 1 is placed first */
    size_t wanted;    /* SIZE_MAX for as many as its share allows */
} PartKind;

typedef struct {
    PartKind items[MAX_PART_KINDS];
    size_t count;
} PartKinds;

/* All points within `radius` of a box: a circle has no box, and a rectangle no radius. */
typedef struct {
    Vec2 centre, half;
    double radius;
} Footprint;

typedef struct {
    size_t kind;
    bool standing; /* its length lies along the frame's Y */
    Vec2 centre;   /* in the frame */
} Placement;

typedef struct {
    PartKinds kinds;
    double turn_rad; /* of the frame */
    ARRAY(Placement) parts;
} Layout;

double part_area(const PartKind *kind);
/* How many its share and its count allow. */
size_t part_allowance(const PartKind *kind, double usable_mm2);
/* About the origin, with `grow_mm` added on every side. A rectangle's corners stay sharp. */
Footprint part_footprint(const PartKind *kind, bool standing, double grow_mm);

/* In the frame. */
Footprint layout_footprint(const Layout *layout, size_t part, double grow_mm);
/* In machine millimetres. */
Vec2 layout_centre(const Layout *layout, size_t part);
/* The finished part, anticlockwise in machine millimetres, with curves within `tolerance_mm`. */
Points layout_ring(const Layout *layout, size_t part, double tolerance_mm);
size_t layout_count(const Layout *layout, size_t kind);
double layout_area(const Layout *layout);
void layout_free(Layout *layout);

/* The clear distance between two footprints; negative by their depth when they overlap. */
double footprint_gap(Footprint a, Footprint b);
