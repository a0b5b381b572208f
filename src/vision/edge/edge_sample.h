/* One place on an edge where little lies behind it, so that the profile's shape is the edge's own.
 * The lens's blur and the light on cut edges are learnt from such places. */
#pragma once

#include "base/array.h"
#include "base/text.h"
#include "vision/edge/edge_profile.h"

typedef struct {
    EdgeSite site;
    size_t place;      /* of the site in its ring */
    float table_light; /* the lit table's usual light round here, on the profile's scale */
    float middle;      /* the sample at which a plain step would hide as much light */
    float clarity;     /* 1 with nothing behind the edge, and near 0 beside a wire */
    /* Both are above the leather's own light, as shares of the step at the edge. */
    EdgeProfile profile;
} EdgeSample;

typedef ARRAY(EdgeSample) EdgeSamples;

/* A photo has thousands of samples, and most of each profile's room is unused. So they are kept
 * packed. Unpacking moves `offset` on to the next, and only does that when `sample` is null. */
void edge_sample_pack(const EdgeSample *sample, Bytes *packed);
void edge_sample_unpack(const Bytes *packed, size_t *offset, EdgeSample *sample);

/* Fills in the rest from `site`, the raw `profile` and the linear `table_light`. False when wires
 * or a stain leave too little to learn from. */
bool edge_sample_prepare(EdgeSample *sample, double blur_px);

/* The light that room light and glare add to the wires beside an edge, as a share of the table's.
 * False when the profile's lit end holds no wire. */
bool edge_profile_veil(const EdgeProfile *profile, float *veil);
