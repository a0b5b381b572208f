/* Finds which part a measured patch is, at any angle and on either face, and checks it against the
 * part's drawing. Any thread may call these. */
#pragma once

#include "geometry/part.h"
#include "geometry/table.h"
#include "vision/recognise/deviation.h"

/* A part with what is worked out once, when it is read. */
typedef struct {
    SilhouetteMoments silhouette;
    ShapeFrame frame;
    const Part *part; /* borrowed */
} KnownPart;

typedef ARRAY(KnownPart) KnownParts;

typedef struct {
    double tolerance_mm;  /* of a good piece's edge from its drawing */
    double shrink;        /* the share by which a good piece may be smaller */
    double least_hole_mm; /* the photo's outlines have no smaller hole */
} PieceLimits;

typedef struct {
    PieceVerdict verdict;
    const Part *part; /* null when unknown */
    /* A good piece: another name for the same drawing in `alike[0]`, if there is one. An unknown
     * piece: two parts that it fits equally well, if that is why. Otherwise null. */
    const Part *alike[2];
    /* The rest is set when there is a part. */
    Overlay overlay;
    Deviation deviation; /* its kind is FLAW_NONE for a good piece */
    Vec2 oversize_mm;    /* with FLAW_SIZE: how much longer and wider than drawn it is */
    Polylines bare;      /* of a good piece, along its measured edge */
} Recognition;

KnownPart known_part(const Part *part);
/* `earlier_bare` is where this piece's bare edges were on an earlier photo, or empty. Of the ways
 * in which a symmetric part fits, the one that keeps them there is taken. */
Recognition recognise(const KnownParts *parts, const Patch *patch, const Polylines *earlier_bare,
                      const PieceLimits *limits);
/* The part's drawing, as it was laid on the piece. */
Patch recognition_drawing(const Recognition *recognition);
void recognition_free(Recognition *recognition);
