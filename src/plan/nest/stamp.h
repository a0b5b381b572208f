/* A shape at one angle, in the form that the collision test reads: convex tiles of at most eight
 * corners, so that one vector instruction serves a whole tile, or the boxes of eight. */
#pragma once

#include "geometry/shape.h"

enum { LANES = 8 };

typedef struct {
    /* Corners and outward edge normals, about the shape's centre. Spare lanes repeat the last. */
    float x[LANES], y[LANES], nx[LANES], ny[LANES];
    float reach[LANES]; /* from the centre to each edge, along its normal */
} Tile;

/* A spare lane holds an empty box. */
typedef struct {
    float min_x[LANES], min_y[LANES], max_x[LANES], max_y[LANES];
} BoxLanes;

typedef struct {
    BoxLanes boxes;
    float girth_mm[LANES]; /* how much a millimetre of overlap counts */
    Tile tiles[LANES];
} TileBlock;

typedef struct {
    TileBlock *blocks;
    int tile_count, block_count, room;
    float min_x, min_y, max_x, max_y;
} Stamp;

/* From convex anticlockwise rings. */
Stamp stamp_from_pieces(const Points *pieces, size_t count, Vec2 centre);
/* Keeps the memory that it has, if that is enough. */
void stamp_reserve(Stamp *stamp, int tile_count);
void stamp_free(Stamp *stamp);
void box_lanes_clear(BoxLanes *boxes);
