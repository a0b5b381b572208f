/* Fills the sheet once, by one scheme: circles on a lattice, rectangles in rows, and then whatever
 * fits in the gaps. nest.c tries many schemes. */
#pragma once

#include <stdint.h>

#include "plan/cut/nest.h"
#include "plan/cut/nest_room.h"

typedef struct {
    double turn_rad;
    Vec2 phase;     /* of the circles' lattice, in pitches from the sheet's lower left */
    double spread;  /* the pitch along a row, in diameters: 1 to the root of 3 */
    double stagger; /* of every other row, in pitches: 0.5 is hexagonal and 0 square */
    bool clustered; /* circles gather round `focus`; otherwise they fill from the bottom up */
    Vec2 focus;     /* in shares of the sheet's width and height */
    bool from_right;
    uint32_t standing;           /* a bit for each kind, modulo 32, whose rows stand upright */
    size_t held[MAX_PART_KINDS]; /* how many of each kind are kept back for the gaps */
} Scheme;

typedef struct {
    size_t placed[MAX_PART_KINDS];
    size_t spare[MAX_PART_KINDS]; /* gaps left that the kind would fill, were more of it allowed */
    double height_mm;             /* how far up the sheet the parts reach */
} Yield;

typedef struct {
    double rank;
    Vec2 centre;
} LatticeSite;

/* Start from a zeroed one with `request` set. It keeps its memory between fills. */
typedef struct {
    const NestRequest *request;
    const Scheme *scheme;
    Layout layout; /* of the last fill */
    Yield yield;
    Box bounds;
    SheetEdges edges;
    Footprints cells;
    Room rooms[MAX_PART_KINDS][2];
    ARRAY(LatticeSite) sites;
    Doubles best_above;
} Filler;

/* The request's kinds must be in the order of their priority. */
void nest_fill(Filler *filler, const Scheme *scheme);
void filler_free(Filler *filler);
