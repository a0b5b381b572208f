/* How a piece differs from a drawing that has been laid on it. It is measured both ways: a chipped
 * point shows only from the drawing, and a narrow cut only from the piece. */
#pragma once

#include "vision/recognise/overlay.h"

typedef enum {
    FLAW_NONE,
    FLAW_NICK,   /* leather is missing */
    FLAW_EXCESS, /* there is leather outside the drawing */
    FLAW_MISSING_HOLE,
    FLAW_EXTRA_HOLE,
    FLAW_SIZE /* the right shape in another size; set by recognise() */
} FlawKind;

typedef struct {
    FlawKind kind;    /* of the worst place, however small that is */
    double worst_mm;  /* for a missing or extra hole, its diameter; see `hole_astray` */
    Vec2 worst_at;    /* on the table */
    bool hole_astray; /* a hole has no partner, which no tolerance excuses */
    double mean_mm;   /* over all edges, with each place counted as 1 mm at most */
    double agreeing;  /* the share of the outer edges that lies within `agreeing_mm` of the other */
} Deviation;

Deviation deviation_measure(const ProbedShape *drawn, const ProbedShape *seen,
                            const Overlay *overlay, double agreeing_mm);

static inline bool deviation_within(const Deviation *deviation, double tolerance_mm)
{
    return !deviation->hole_astray && deviation->worst_mm <= tolerance_mm;
}
