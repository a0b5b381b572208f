/* What the tour's search starts from: a first order, and which stops are near each other. */
#pragma once

#include "plan/route/tour.h"

/* Fills a zeroed list: always on to the nearest stop not yet visited. */
void tour_nearest_first(const TourProblem *problem, TourVisits *visits);

/* For each stop, `*each_stop` stops that lie near it, of which some may be itself. `gates` has
 * the gate in use at each stop. Release with free(). */
size_t *tour_neighbours(const TourProblem *problem, const TourGate *const *gates,
                        size_t *each_stop);
