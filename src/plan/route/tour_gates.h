/* The best gate at each stop of a tour whose order is settled. */
#pragma once

#include "plan/route/tour.h"

/* Gives each of the `count` `stops` its gate in `chosen`, for a trip from `depot` and back. */
void tour_best_gates(const TourProblem *problem, const TourGate *depot, const size_t *stops,
                     size_t count, const TourGate **chosen);
