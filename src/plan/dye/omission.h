/* What a plan is to leave alone: edges that stay bare, and edges that are already dyed. */
#pragma once

#include "base/error.h"
#include "geometry/toolpath.h"

/* Something that the operator leaves bare. It is named by place, so that it outlives a new photo.
 */
typedef enum { OMIT_PATCH, OMIT_RING, OMIT_STRETCH } OmissionKind;

typedef struct {
    OmissionKind kind;
    Vec2 at;    /* on the patch or on one of its rings; for a stretch, where it begins */
    Vec2 until; /* a stretch runs from `at` to here with the material on its left */
} Omission;

typedef ARRAY(Omission) Omissions;

/* How far from its edge an omission's place may lie. */
#define OMISSION_REACH_MM 3.0

/* Adds the edges that stay bare, as open lines; a whole ring repeats its first point. An omission
 * that matches no edge is refused, since the edge that it meant might otherwise be dyed; the others
 * are still added. `omissions` may be null. */
bool omission_lines(const Patches *outlines, const Omissions *omissions, Polylines *lines,
                    Error *error);

/* Adds the tip's track along the working moves of the first `steps` steps, and along `share` (0 to
 * 1) of the next one. Gathered over all the interruptions of a coat, this is what is done. */
void omission_add_done(const Toolpath *path, size_t steps, double share, Polylines *done);
