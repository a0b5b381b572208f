/* The open spaces of the table, and the bridges of leather that must be crossed between them.
 *
 * Space 0 surrounds the patches, and every hole is another. The spaces that the tip has to visit
 * form a tree: each hole is entered from the space round its patch, or from a neighbouring hole if
 * less leather lies between the two. */
#pragma once

#include "plan/dye/dye_site.h"

/* From where the tip is clear of the leather outside, to where it is clear inside. */
typedef struct {
    Vec2 outside, outer_edge, inner_edge, inside;
} Bridge;

typedef struct {
    int patch, ring;
    bool wanted;
    int parent;            /* the space that a wanted hole is entered from */
    ARRAY(Bridge) bridges; /* the narrowest, and others nearly as narrow */
} Space;

typedef struct {
    const DyeSite *site;
    ARRAY(Space) spaces;
    Ints first_hole; /* of each patch, among the spaces */
    Ints around;     /* the space that each patch lies in */
} Spaces;

Spaces spaces_create(const DyeSite *site);
/* The space that lies beside a ring of a patch. */
int spaces_beside(const Spaces *spaces, int patch, int ring);
/* The space that holds a point which is not on leather. */
int spaces_at(const Spaces *spaces, Vec2 point);
/* Marks a space as one to visit, and those that enclose it. */
void spaces_want(Spaces *spaces, int space);
/* Gives each wanted hole its parent and its bridges. */
bool spaces_connect(Spaces *spaces, Error *error);
void spaces_free(Spaces *spaces);
