/* A request made ready for the search: parts grown by half the kerf, and everything that is not
 * usable sheet as fixed obstacles inside one box. It does not change, so all threads share it. */
#pragma once

#include "plan/nest/collide.h"
#include "plan/nest/free_nest.h"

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
} NestForm;

typedef struct {
    Stamp stamp;
    Vec2 at;
} SheetObstacle;

typedef struct {
    Ints forms; /* one for each part, the largest first */
    int most;
    int level; /* 0 for the first priority, then 1 for the next that is used */
    double area_mm2;
} NestLot;

typedef struct {
    const Collider *collider;
    ARRAY(NestForm) forms;
    ARRAY(NestLot) lots; /* one for each bundle */
    ARRAY(SheetObstacle) obstacles;
    Box box;
    double usable_mm2;
    int level_count;
} NestProblem;

/* Free the problem either way. */
bool nest_problem_make(const FreeNestRequest *request, NestProblem *problem, Error *error);
void nest_problem_free(NestProblem *problem);
