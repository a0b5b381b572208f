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

typedef enum { ATTEMPT_LONG, ATTEMPT_FROM_FAILURE, ATTEMPT_FROM_BEST } Attempt;

/* What least_length.c keeps between attempts. */
typedef struct {
    Attempt attempt;
    double bold_shrink;
    Spots closest; /* a failure that came close to fitting left of closest_right_mm */
    double closest_right_mm, closest_loss;
} Shortening;

typedef enum { WAY_EXCHANGE, WAY_ADD, FILLING_WAYS } FillingWay;

/* A bundle that is being added part by part. */
typedef struct {
    Spots spots; /* without overlap, with the first members in, and no later priority */
    int lot, failures;
    int64_t copy;
    size_t members_in;
} Growth;

/* What most_area.c keeps between attempts. */
typedef struct {
    FillingWay way;
    int level; /* the priority that it is adding to */
    uint64_t began_work;
    double work[FILLING_WAYS], won_mm2[FILLING_WAYS];
    Growth *growths; /* one for each priority */
} Filling;

typedef struct {
    Arrangement arrangement;
    Separation separation;
    Nesting best;
    Nesting current; /* the last that it reached, which may be worse */
    bool busy;       /* a separation is under way */
    int dead_ends;   /* attempts in a row that could not even begin */
    int64_t next_copy;
    Shortening shortening;
    Filling filling;
} Searcher;

void searcher_open(Searcher *searcher, const NestProblem *problem, uint64_t seed);
void searcher_free(Searcher *searcher);
/* Searches until it has done that much more of Crowd.work. */
void searcher_work(Searcher *searcher, uint64_t work);
/* True when it has long found nothing to try, as when one part alone sets the length. */
bool searcher_is_done(const Searcher *searcher);
/* Gives up its own goal for a better layout. */
void searcher_adopt(Searcher *searcher, const Searcher *leader);

/* Takes the arrangement, which must have no overlap, as its current layout and perhaps its best. */
void searcher_keep(Searcher *searcher);

bool nesting_better(const Nesting *a, const Nesting *b);
void nesting_assign(Nesting *to, const Nesting *from);
void nesting_free(Nesting *nesting);
