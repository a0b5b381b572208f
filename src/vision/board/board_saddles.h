/* Candidates for a checkerboard's corners: points where two dark and two light sectors meet. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/image.h"
#include "geometry/grid/grid.h"
#include "geometry/vector.h"

typedef struct {
    Vec2 at;
    Vec2 polarity;   /* the light diagonal's direction, doubled: opposite for adjacent corners */
    double contrast; /* grey levels between its light and dark sectors */
} Saddle;

typedef struct {
    Saddle *items;
    int count;
    Grid smooth; /* the blurred picture, top row first */
    int *cells;  /* 1 + the saddle in each small square of the picture, or 0 */
} Saddles;

Saddles saddles_find(const Image *image);
void saddles_free(Saddles *saddles);

/* Up to `capacity` saddles within `radius` of a point, nearest first. Returns how many. */
int saddles_near(const Saddles *saddles, Vec2 point, double radius, int *found, int capacity);

/* Whether four squares of these sides really meet at a saddle. Where a black square touches the
 * board's edge on a dark ground, a reduced picture shows a saddle that has only two. */
bool saddles_amid_squares(const Saddles *saddles, int saddle, Vec2 along, Vec2 across);

/* Whether two saddles could be adjacent corners: mirror images, joined by one straight edge. */
bool saddles_adjacent(const Saddles *saddles, int first, int second);
