/* The closed cuts that free one drawn part, in the drawing's own coordinates. */
#pragma once

#include "base/error.h"
#include "geometry/toolpath.h"

typedef struct {
    Toolpath path; /* lines and arcs back to its start, with the part on the left */
    /* It goes round a hole or a slit that is narrower than the kerf, along the drawn line. That
     * place comes out a kerf wider than it is drawn, which is better than not at all. */
    bool narrow;
} BeamLoop;

/* The outer edge is the last. The others are in the order of a short round trip. */
typedef ARRAY(BeamLoop) BeamLoops;

/* How far the beam may be from its true place, through arc fitting and the nesting's tolerance.
 * GEOS smooths an offset by a hundredth of its distance. */
static inline double beam_tolerance_mm(double kerf_mm)
{
    return 0.015 + 0.01 * kerf_mm;
}

/* A round beam leaves some waste in each hollow corner. Waste that is longer than this all round,
 * as in a notch sharper than about 20 degrees, is a narrow place. */
static inline double beam_corner_mm(double kerf_mm)
{
    return 1 + 6 * kerf_mm;
}

/* Free the loops either way. */
bool beam_loops(const Patch *part, double kerf_mm, double feed_mm_s, BeamLoops *loops,
                Error *error);
void beam_loops_free(BeamLoops *loops);
