/* Finds a small square of one picture in another, to a few hundredths of a pixel. */
#pragma once

#include "base/image.h"
#include "geometry/vector.h"

enum { TILE_PX = 48 };

typedef struct {
    Vec2 shift;        /* from the tile's place in its own picture to its place in the other */
    double likeness;   /* correlation there: 1 is the same but for brightness */
    Vec2 firm;         /* the unit direction in which the shift is best known */
    double cross_firm; /* how well it is known across that: 0 for a lone line, up to 1 */
} TileMatch;

/* The standard deviation of the tile's values over their mean; 0 if it is not in the picture. */
double tile_contrast(const Image *image, Vec2 centre);

/* The summed difference from the tile a whole `shift` away; very large outside the picture. */
int tile_difference(const Image *image, Vec2 centre, Vec2 shift);

/* Looks within `reach` whole pixels of `guess`. The likeness is 0 where that leaves the picture. */
TileMatch tile_match(const Image *from, const Image *to, Vec2 centre, Vec2 guess, int reach);
