/* The steps from a sketch's lines to its parts. */
#pragma once

#include "format/pattern/join.h"
#include "format/pattern/sketch.h"

#define ASSEMBLE_NOT_AN_EDGE "If a line is no edge, move it to a layer named notes."

/* Lines that are no edge of any part. */
typedef struct {
    size_t inner, outer, notes;
    Vec2 first_inner, first_outer;
    size_t across; /* inner lines from edge to edge, which may be meant as cuts */
    size_t unused_mirrors;
} LeftOut;

/* Adds the parts, with the name of their piece or none. */
bool assemble_parts(const Sketch *sketch, Parts *parts, LeftOut *left_out, Error *error);

typedef enum { FOLD_AT_EDGE, FOLD_IN_MIDDLE, FOLD_ELSEWHERE } Fold;

/* Where a mirror line lies in its piece. At the edge, the lines are half of the piece. */
Fold fold_of(const Polylines *edges, Vec2 from, Vec2 to);
void unfold_lines(Polylines *lines, Vec2 from, Vec2 to);
/* Sorts rings into shapes and their holes, left to right. Empties `rings`. */
bool nest_rings(Polylines *rings, bool is_sheet, Patches *shapes, LeftOut *left_out, Error *error);
/* Fails, by its place, when lines that did not close look like an edge with a gap. */
bool check_gaps(const Chains *rest, const Patches *shapes, LeftOut *left_out, Error *error);
/* Gives each of the parts its bare stretches and its grain. */
bool attach_bare(const Polylines *lines, Part *parts, size_t count, Error *error);
void attach_grain(const Polylines *lines, Part *parts, size_t count);

/* Sets the doubt of each part. `rest` holds the lines that are no edge. */
void find_doubts(const Chains *rest, bool is_sheet, Part *parts, size_t count);
/* Refuses pieces of a sheet that are in doubt, whose shapes meet, or whose grains differ. Sets
 * a zero `grain` to theirs. */
bool check_sheet(const Parts *pieces, const Patches *shapes, Vec2 *grain, Error *error);

static inline void left_out_count(size_t *count, Vec2 *first, Vec2 at)
{
    if (!(*count)++)
        *first = at;
}
