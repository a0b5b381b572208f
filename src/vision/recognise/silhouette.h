/* A few numbers of an outer edge that are the same at any place and angle, and on either face. They
 * choose the parts that are worth fitting, so a large library costs little more than a small one.
 */
#pragma once

#include "geometry/shape.h"

enum { SILHOUETTE_ORDERS = 7 };

typedef struct {
    /* The size of the integral of (x + iy)^k over the area, about its centroid. The first is the
     * area, and the second is always 0. */
    double moment[SILHOUETTE_ORDERS];
} SilhouetteMoments;

/* For each moment, the millimetres that the edge must move, rms, to change it by one. */
typedef struct {
    double mm_per_unit[SILHOUETTE_ORDERS];
} SilhouetteScale;

/* Where a shape lies in its own coordinates. */
typedef struct {
    Vec2 centre;          /* the centroid of the outer ring */
    Vec2 axis;            /* a unit vector along its length */
    Vec2 reach_mm;        /* from the centre, along the axis and across it */
    double half_width_mm; /* area over perimeter: that of a strap, however it curves */
} ShapeFrame;

/* The ring is anticlockwise. */
SilhouetteMoments silhouette_of(const Points *ring, ShapeFrame *frame);
SilhouetteScale silhouette_scale(const Points *ring, Vec2 centre);
/* About the least rms distance between the two edges, however they are laid on each other. */
double silhouette_gap_mm(const SilhouetteMoments *one, const SilhouetteMoments *other,
                         const SilhouetteScale *scale);

static inline Vec2 frame_local(const ShapeFrame *frame, Vec2 point)
{
    Vec2 spoke = vec2_sub(point, frame->centre);
    return vec2(vec2_dot(frame->axis, spoke), vec2_cross(frame->axis, spoke));
}
