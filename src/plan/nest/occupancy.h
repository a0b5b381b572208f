/* A coarse picture of what lies on the sheet. Each body adds ink to the cells that it covers: more
 * when it is worse to overlap. The picture only suggests places, so it may be a little stale. */
#pragma once

#include "plan/nest/collide.h"

/* Parts differ in size, so there is a map for each of several sizes of cell. */
enum { MAP_LEVELS = 16 };

typedef struct {
    int first, count; /* cells in one row */
} CellRun;

/* A body as it was last drawn. */
typedef struct {
    ARRAY(CellRun) runs;
    bool drawn;
    int form;
    Vec2 at;
    float turn_rad;
    float plain_ink; /* at a weight of 1 */
    uint8_t ink;
} BodyPrint;

typedef struct {
    int level;
    uint8_t *cells; /* a scan may read a block past any of them */
    Vec2 origin;    /* the middle of cell 0 */
    double cell_mm;
    int width, height;
    ARRAY(BodyPrint) prints; /* one for each body, and blank ones after them */
    size_t bodies;
} OccupancyMap;

/* It reaches two cells past the box. */
void occupancy_open(OccupancyMap *map, int level, Box box, double cell_mm);
/* Shows the crowd with its weights, but for the body `self`, which may be -1. */
void occupancy_update(OccupancyMap *map, Crowd *crowd, int self);
void occupancy_free(OccupancyMap *map);
