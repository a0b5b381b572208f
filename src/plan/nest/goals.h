/* What a searcher tries for. */
#pragma once

#include "plan/nest/searcher.h"

typedef struct {
    /* Sets up the arrangement and begins its separation. False when it found nothing to try. */
    bool (*begin)(Searcher *searcher);
    void (*end)(Searcher *searcher, bool separated);
} NestGoal;

/* When all parts fit, and when they do not. */
extern const NestGoal least_length_goal, most_area_goal;

/* Lays the parts in the empty arrangement. */
void goal_first_layout(Searcher *searcher);
/* Adds what fits without moving anything, of this priority and the later ones. */
void goal_fill_gaps(Searcher *searcher, int first_level, int tries);
/* How many copies of each lot are there. The caller frees it. */
int *spots_count_copies(const Spots *spots, const NestProblem *problem);
