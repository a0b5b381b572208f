/* One line of search. It sets itself a goal a little better than its best layout, lets parts
 * overlap to reach it, and then tries to move them apart. */
#pragma once

#include "plan/nest/separate.h"

/* A layout in which nothing overlaps. */
typedef struct {
    Spots spots;
    Doubles level_mm2; /* the area placed of each priority */
    double right_mm;
    bool complete; /* it holds every copy of every lot */
} Nesting;

typedef struct {
    Arrangement arrangement;
    Separation separation;
    Ints most; /* copies of each lot; none of one that the bare sheet has no room for */
    Nesting best;
    bool busy;    /* a separation is under way */
    int failures; /* since the best layout was found */

    double shrink; /* the share of the length that the goal takes off */
    Spots closest; /* the failure that came closest to this goal */
    double closest_loss;
    int level; /* the priority that the goal adds to */
    Nesting current;
    int next_copy;
} Searcher;

void searcher_open(Searcher *searcher, const NestProblem *problem, uint64_t seed);
void searcher_free(Searcher *searcher);
/* Searches until it has done that much more of Crowd.work. */
void searcher_work(Searcher *searcher, uint64_t work);
/* Gives up its own goal for a better layout. */
void searcher_adopt(Searcher *searcher, const Searcher *leader);

/* Describes the arrangement, which must have no overlap. */
void nesting_take(Nesting *nesting, const Searcher *searcher);
bool nesting_better(const Nesting *a, const Nesting *b);
void nesting_assign(Nesting *to, const Nesting *from);
void nesting_free(Nesting *nesting);
