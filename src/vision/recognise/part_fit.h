/* Lays one part on one piece, in the best of the ways that it can lie. */
#pragma once

#include "vision/recognise/recognise.h"

/* Two fits whose worst places differ by less than this cannot be told apart: it is about twice the
 * worst noise of a measured edge. */
#define EQUAL_FIT_MM 0.1

typedef struct {
    const KnownPart *known;
    Overlay overlay;
    Deviation deviation;
    Vec2 oversize_mm; /* with FLAW_SIZE */
    double doubt_mm;  /* of a flawed fit: the part with the least is the likeliest */
} PartFit;

typedef ARRAY(PartFit) PartFits;

/* False when the piece is no good one of this part. */
bool part_fit_good(const KnownPart *known, const ProbedShape *seen, const Polylines *wanted_bare,
                   const PieceLimits *limits, PartFit *fit);
/* False when the piece is not even a bad one of this part. */
bool part_fit_flawed(const KnownPart *known, const ProbedShape *seen, const PieceLimits *limits,
                     PartFit *fit);
/* Holes from this diameter up show in every photo. */
double sure_hole_mm(const PieceLimits *limits);
