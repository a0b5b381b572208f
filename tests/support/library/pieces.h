/* Drawn parts that are hard to tell apart, and pieces of them as a photo would measure them. */
#pragma once

#include "base/random.h"
#include "settings/settings.h"
#include "vision/recognise/recognise.h"

/* The first parts of workshop_parts(). */
typedef enum {
    PART_STRAP,     /* 260 x 20 mm, three holes, one bare end */
    PART_STRAP_262, /* the same, 2 mm longer */
    PART_STRAP_4,   /* the first with a fourth hole */
    PART_FLAP,      /* five corners, one bare side */
    PART_GUSSET,    /* a free form with a free-form hole, bare for a third of the way round */
    PART_FOB,       /* a disc with one bare hole */
    PART_FOB_PLAIN, /* the same disc with none */
    PART_POCKET_88, /* three sizes, bare on three sides */
    PART_POCKET_90,
    PART_POCKET_92,
    PART_POINT,   /* a triangle with a 25 degree point */
    PART_LOOP,    /* a rectangle with one bare end: four ways to lie */
    PART_SQUARE,  /* one bare side: eight ways */
    PART_COASTER, /* a disc that is bare for a quarter of the way round: any way */
    FAMILY_PARTS,
    FIRST_SYMMETRIC_PART = PART_LOOP
} FamilyPart;

/* Those, and then free forms of 30 to 130 mm up to `count`. */
Parts workshop_parts(size_t count);
Part plain_part(const char *name, Points outer);
void add_bare_side(Part *part, Vec2 from, Vec2 to);
KnownParts know_parts(const Parts *parts);
/* Writes a DXF for each into a new scratch folder, and returns default settings that name it.
 * Release them with free(). */
Settings *write_library(const char *folder_name, const Parts *parts);

typedef struct {
    Vec2 at;
    double turn_rad;
    bool face_down;
    Vec2 shrink;        /* shares, along the drawing's X and Y */
    double bend_per_mm; /* the curvature that the drawing's X axis takes */
} Laying;

/* Any angle and face, shrunk by up to 0.3% each way; a strap is bowed by up to 2.5 mm. */
Laying random_laying(const Part *part, Random *random);
/* The shape and its true bare lines. */
Part lay_part(const Part *part, const Laying *laying);
/* With a vertex every 0.3 mm, corners rounded by the lens, and 0.02 mm rms of noise on each edge:
 * half of it in waves a few mm long. */
Patch measure_piece(const Patch *piece, Random *random);
/* Cuts a round bite of this depth, twice as wide as it is deep, at a place on the outer edge. */
void nick_patch(Patch *patch, Vec2 at, double depth_mm);
Vec2 random_edge_place(const Patch *patch, Random *random);
/* The furthest that either set of lines is from the other. */
double lines_apart_mm(const Polylines *one, const Polylines *other);
