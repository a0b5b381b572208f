/* A request made ready for the search: a form for each shape, and everything that is not
 * usable sheet as fixed obstacles inside one box. It does not change, so all threads share it. */
#pragma once

#include "plan/nest/form.h"

/* Sums of the same areas in another order differ by less. */
#define SAME_AREA_SHARE 1e-9

typedef struct {
    Stamp stamp;
    Vec2 at;
} SheetObstacle;

typedef struct {
    Ints forms; /* one for each part, the largest first */
    int most;   /* that the sheet's area allows */
    int level;  /* 0 for the first priority, then 1 for the next that is used */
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
