/* A part as it was drawn or taught: the one type for the library, recognition and nesting.
 * It is in millimetres, in its drawing's own coordinates, seen from the face side. */
#pragma once

#include "geometry/shape.h"

enum { PART_NAME_SIZE = 96 };

/* A grain line that was drawn by hand may be this far from its true direction. */
#define GRAIN_SLIP_RAD (M_PI / 180)

/* Why a drawing may not mean what was read from it. */
typedef enum {
    PART_IS_CLEAR,
    PART_MAY_BE_SEVERAL, /* lines divide it, which may be folds or the edges that parts share */
    PART_MAY_BE_FRAME    /* its holes may be the parts, and it the frame of their page */
} PartDoubt;

typedef struct {
    char name[PART_NAME_SIZE]; /* users' text: printable UTF-8, never empty */
    Patch shape;               /* oriented; its rings do not cross */
    /* Open lines along the edges that get no ink. A whole bare ring repeats its first point. */
    Polylines bare;
    Vec2 grain; /* a unit vector along the grain, or zero when the drawing gives none */
    PartDoubt doubt;
} Part;

typedef ARRAY(Part) Parts;

bool part_has_grain(const Part *part);
/* Of the box round it, along the drawing's X and Y. */
Vec2 part_size_mm(const Part *part);
double part_bare_mm(const Part *part);
void part_move(Part *part, Vec2 by_mm);
Part part_copy(const Part *part);
void part_free(Part *part);

/* Null when no part has exactly that name. */
const Part *parts_find(const Parts *parts, const char *name);
void parts_free(Parts *parts);
