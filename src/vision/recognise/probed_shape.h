/* A drawn part or a measured patch, made ready to be compared with the other. */
#pragma once

#include "geometry/edge_index.h"
#include "vision/recognise/sectors.h"
#include "vision/recognise/silhouette.h"

/* A point of the edge from which the distance to the other shape is measured. */
typedef struct {
    Vec2 at;
    int ring;         /* as patch_ring() counts */
    double length_mm; /* of the edge that it stands for */
    double slack_mm;  /* how far a photo may round off the corner here */
} EdgeProbe;

typedef ARRAY(EdgeProbe) EdgeProbes;

typedef struct {
    Patch shape; /* with fewer vertices */
    ShapeFrame frame;
    Sectors sectors;
    EdgeIndex outer, holes;
    EdgeProbes probes; /* at every vertex and between them, ring after ring */
} ProbedShape;

/* A hole under `least_hole_mm` across gets no probes: a photo may or may not show it. */
ProbedShape probed_shape(const Patch *shape, const ShapeFrame *frame, double least_hole_mm);
void probed_shape_free(ProbedShape *probed);

/* An outer edge is only ever compared with an outer edge, and a hole with a hole. */
static inline EdgeHit probed_nearest(const ProbedShape *probed, int ring, Vec2 point,
                                     double reach_mm)
{
    return edge_index_nearest(ring == 0 ? &probed->outer : &probed->holes, point, reach_mm);
}

/* Of the circle with the same area. */
double hole_diameter_mm(const Points *hole);
