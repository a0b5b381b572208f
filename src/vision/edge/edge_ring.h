/* One outline on its way from the rough ring to the finished one. */
#pragma once

#include "geometry/shape.h"
#include "vision/edge/edge_profile.h"

/* A wire that hides this much, with the fit's own error, hides more than the tip's usual gap. */
#define STOUT_WIRE_MM 0.33

/* In pixels while it is measured, then in millimetres. */
typedef struct {
    Vec2 at;
    Vec2 seen;     /* on the table, before the leather's thickness was taken out */
    float slack;   /* the true edge may lie this far to either side */
    float inward;  /* or, when something thin hides it, this far into the leather */
    float grain;   /* what the leather's grain adds to the noise, which neighbours share */
    bool trusted;  /* false behind a wire or a fibre */
    bool wired;    /* a wire lies behind it or close by */
    bool measured; /* false where no edge could be made out at all */
} EdgePoint;

typedef ARRAY(EdgePoint) EdgePoints;

/* Rather than spoilt by a fibre, a stain or a corner. */
static inline bool edge_point_behind_wire(const EdgePoint *point)
{
    return !point->trusted && point->inward <= point->slack;
}

typedef struct {
    ARRAY(EdgeSite) sites;
    size_t patch;
    double spacing_px;
    float wall_share; /* typical of its patch */
    bool wanders; /* between the top and the foot of bright walls, so that its normals are poor */
    bool lacks_wall; /* a hole without the lit wall that its patch shows, as a reflection is */
    float foot_px;   /* at a plain scale, about how far its walls would have moved the edge */
    size_t wide_wall_sites; /* where that is so far that wires could mislead it */
    Vec2 wide_wall_px;      /* one of those */
    EdgePoints points;      /* one for each site, until they go to the table */
} EdgeRing;

/* Evenly spaced sites on a rough ring in pixels. A small ring gets them closer together. */
EdgeRing edge_ring_create(const Points *rough, double spacing_px);
/* The same ring with its sites on the points that were measured. */
void edge_ring_move_sites(EdgeRing *ring);
void edge_ring_free(EdgeRing *ring);

/* The index `by` places on from `index`, round a ring of `count`. */
static inline size_t ring_step(size_t index, ptrdiff_t by, size_t count)
{
    ptrdiff_t to = (ptrdiff_t)index + by;
    while (to < 0)
        to += (ptrdiff_t)count;
    while (to >= (ptrdiff_t)count)
        to -= (ptrdiff_t)count;
    return (size_t)to;
}
