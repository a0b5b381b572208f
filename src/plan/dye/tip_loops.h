/* The closed paths that keep a tool's centre at an exact distance from one patch. */
#pragma once

#include "base/error.h"
#include "geometry/track.h"

typedef struct {
    Track track; /* with the material on its left */
    int ring;    /* the patch's ring that it follows, as patch_ring() counts */
} TipLoop;

typedef ARRAY(TipLoop) TipLoops;

/* Adds a loop round the outside, and one in each hole or pocket that has room. Their vertices are
 * `offset_mm` from the patch, and their chords within about `tolerance_mm` of that. */
bool tip_loops(const Patch *patch, double offset_mm, double tolerance_mm, TipLoops *loops,
               Error *error);
void tip_loops_free(TipLoops *loops);
