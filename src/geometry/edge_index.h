/* Finds the segments near a point or a move in logarithmic time: a tree of boxes over lines and
 * rings. Add them all, build once, and then ask from any number of threads. */
#pragma once

#include "geometry/shape.h"

typedef struct {
    Vec2 from, to;
    int owner; /* as given when it was added */
    int ring;  /* as patch_ring() counts; 0 for a line */
} EdgeSegment;

typedef struct EdgeBranch EdgeBranch;
typedef struct EdgeLeaf EdgeLeaf;

typedef struct {
    ARRAY(EdgeSegment) segments;
    ARRAY(EdgeBranch) branches; /* the root is first */
    ARRAY(EdgeLeaf) leaves;
    Vec2 origin;
    double span_mm; /* no coordinate differs from the origin's by more */
} EdgeIndex;

typedef struct {
    const EdgeSegment *segment; /* null when nothing is within reach */
    Vec2 point;                 /* on that segment */
    double distance_mm;         /* the reach itself when nothing is within it */
} EdgeHit;

/* Returns true for the segments that a search may find. */
typedef bool (*EdgeFilter)(const EdgeSegment *segment, void *context);

void edge_index_add_line(EdgeIndex *index, const Points *line, int owner);
void edge_index_add_ring(EdgeIndex *index, const Points *ring, int owner, int ring_number);
void edge_index_add_patch(EdgeIndex *index, const Patch *patch, int owner);
void edge_index_build(EdgeIndex *index);
/* Built, with each patch's position in the list as its owner. */
EdgeIndex edge_index_of_patches(const Patches *patches);
void edge_index_free(EdgeIndex *index);

/* The nearest segment that is closer than `reach_mm`, which may be INFINITY. */
EdgeHit edge_index_nearest(const EdgeIndex *index, Vec2 point, double reach_mm);
/* The same for a straight move, among the segments that `filter` passes, if there is one. */
EdgeHit edge_index_nearest_to_move(const EdgeIndex *index, Vec2 from, Vec2 to, double reach_mm,
                                   EdgeFilter filter, void *context);
/* Any segment closer than `reach_mm`, or null. Quicker than finding the nearest. */
const EdgeSegment *edge_index_any_near(const EdgeIndex *index, Vec2 point, double reach_mm);
const EdgeSegment *edge_index_any_near_move(const EdgeIndex *index, Vec2 from, Vec2 to,
                                            double reach_mm);
