/* One shape made ready for the search: simplified outward, grown by half the kerf, cut into convex
 * tiles, and turned to the angles that are worth trying. */
#pragma once

#include "plan/nest/collide.h"
#include "plan/nest/feelers.h"
#include "plan/nest/free_nest.h"

/* GEOS may smooth an offset by a hundredth of its distance. */
#define OFFSET_SPARE 1.02

/* An angle that is worth trying, and the range within which the part may turn from it. */
typedef struct {
    double turn_rad;
    TurnRange range;
    Stamp stamp;
} Stance;

static inline bool stance_turns(const Stance *stance)
{
    return stance->range.from_rad < stance->range.to_rad;
}

typedef struct {
    Stamp drawn;
    ARRAY(Stance) stances;
    Vec2 centre;     /* in the drawing */
    double area_mm2; /* of the finished part */
    double size_mm;  /* the side of a square that is as hard to find room for */
    float heft;      /* how much an overlap with it counts */
    Feelers feelers;
    int map_level; /* the map on which it looks for openings */
    double cell_mm;
} NestForm;

/* Of all the parts in a request. They tell which of a shape's details matter. */
typedef struct {
    double least_mm2, mean_mm2;
} PartSizes;

/* Leaves the choice of its map to the caller. Free the form either way. */
bool nest_form_make(const NestShape *shape, double kerf_mm, PartSizes sizes, NestForm *form,
                    Error *error);
void nest_form_free(NestForm *form);

/* Adds convex pieces that cover the patch and `grow_mm` round it. Frees the patch. */
bool tiles_covering(Patch patch, double grow_mm, Polylines *pieces, Error *error);
