/* Local search from a nearest-neighbour tour. Three kinds of step take turns until none helps: the
 * best gates for the present order, exactly; reversing a run of stops; and moving a short run, or
 * one stop with a new gate. */
#include "plan/route/tour.h"

#include <stdint.h>

#include "plan/route/tour_gates.h"
#include "plan/route/tour_leg.h"
#include "plan/route/tour_start.h"

#define WORTHWHILE_S 1e-3
enum { MOST_ROUNDS = 8, LONGEST_RUN = 3 };
/* No step shifts more stops than this, so that the time grows no faster than their number. */
enum { LONGEST_SHIFT = 1500 };
/* Past this many stops, a stop is moved alone and keeps its gate until all are chosen again. */
enum { MOST_THOROUGH_STOPS = 200 };

typedef struct {
    const TourGate *to;
    double seconds;
} KnownLeg;

/* Positions run from 1 to `count`; 0 and count + 1 are the depot. */
typedef struct {
    const TourProblem *problem;
    LegModel model;
    size_t count;
    const TourGate **gates;
    size_t *stops, *position;
    TourGate depot;
    bool thorough;
    KnownLeg (*known)[2]; /* from each gate, backwards and onwards; null in a tour by length */
} Tour;

static const TourGate *backwards(const TourGate *gate)
{
    return gate + gate->backwards;
}

/* Between neighbouring positions, either way. */
static inline double link_s(const Tour *tour, size_t from, size_t to)
{
    const TourGate *start = tour->gates[from], *end = tour->gates[to];
    if (!tour->known || start == &tour->depot)
        return leg_s(&tour->model, start, end);
    KnownLeg *known = &tour->known[start - tour->problem->gates.items][to > from];
    if (known->to != end)
        *known = (KnownLeg){end, leg_s(&tour->model, start, end)};
    return known->seconds;
}

static double total_s(const Tour *tour)
{
    double seconds = 0;
    for (size_t i = 0; i <= tour->count; i++)
        seconds += link_s(tour, i, i + 1) + tour->gates[i]->cost_s;
    return seconds;
}

static void choose_gates(Tour *tour)
{
    tour_best_gates(tour->problem, &tour->depot, tour->stops + 1, tour->count, tour->gates + 1);
}

static void reverse(Tour *tour, size_t first, size_t last)
{
    for (; first <= last; first++, last--) {
        const TourGate *gate = tour->gates[first];
        size_t stop = tour->stops[first];
        tour->gates[first] = backwards(tour->gates[last]);
        tour->stops[first] = tour->stops[last];
        tour->gates[last] = backwards(gate);
        tour->stops[last] = stop;
        tour->position[tour->stops[first]] = first;
        tour->position[stop] = last;
    }
}

/* Moves a run to follow position `after`, which lies outside it. */
static void move_run(Tour *tour, size_t first, size_t last, size_t after)
{
    size_t low = after < first ? after + 1 : first, high = after < first ? last : after;
    size_t split = after < first ? first : last + 1;
    reverse(tour, low, split - 1);
    reverse(tour, split, high);
    reverse(tour, low, high);
}

static void try_reversal(Tour *tour, size_t first, size_t last)
{
    if (first > last || last > tour->count || last - first > LONGEST_SHIFT)
        return;
    const TourGate *const *gates = tour->gates;
    double gain_s = link_s(tour, first - 1, first) + link_s(tour, last, last + 1);
    gain_s -= leg_under_s(&tour->model, gates[first - 1], backwards(gates[last]), gain_s);
    gain_s -= leg_under_s(&tour->model, backwards(gates[first]), gates[last + 1], gain_s);
    if (gain_s < WORTHWHILE_S)
        return;
    /* Timed stops keep their own direction, so the legs inside the run change too. */
    for (size_t i = first; !tour->problem->by_length && i < last; i++)
        gain_s += link_s(tour, i, i + 1) - link_s(tour, i + 1, i);
    if (gain_s >= WORTHWHILE_S)
        reverse(tour, first, last);
}

static void try_move(Tour *tour, size_t first, size_t last, size_t after)
{
    if (last > tour->count || (after + 1 >= first && after <= last) ||
        (after > last ? after - last : first - after) > LONGEST_SHIFT)
        return;
    const LegModel *model = &tour->model;
    const TourGate *const *at = tour->gates;
    double least_s = link_s(tour, first - 1, first) + link_s(tour, last, last + 1) +
                     link_s(tour, after, after + 1) - WORTHWHILE_S;
    least_s -= leg_under_s(model, at[first - 1], at[last + 1], least_s);
    const TourGate *present = at[first], *best = NULL;
    double seconds = leg_under_s(model, at[after], present, least_s);
    seconds += leg_under_s(model, at[last], at[after + 1], least_s - seconds);
    if (seconds < least_s) {
        least_s = seconds;
        best = present;
    }
    TourStop stop = tour->problem->stops.items[tour->stops[first]];
    size_t count = tour->thorough ? stop.gate_count : backwards(present) != present;
    const TourGate *gates =
        tour->thorough ? tour->problem->gates.items + stop.first_gate : backwards(present);
    for (size_t i = 0; first == last && i < count; i += 1 + count / 16) {
        seconds = gates[i].cost_s - present->cost_s;
        seconds += leg_under_s(model, at[after], &gates[i], least_s - seconds);
        seconds += leg_under_s(model, &gates[i], at[after + 1], least_s - seconds);
        if (seconds < least_s) {
            least_s = seconds;
            best = &gates[i];
        }
    }
    if (best) {
        tour->gates[first] = best;
        move_run(tour, first, last, after);
    }
}

/* Tries to make a stop the neighbour in the tour of another, or with SIZE_MAX of the depot. */
static void try_beside(Tour *tour, size_t stop, size_t other)
{
    for (size_t side = 0; side < 2; side++) {
        size_t ours = tour->position[stop];
        size_t after = other == SIZE_MAX ? side * tour->count : tour->position[other] - side;
        size_t low = ours - side < after ? ours - side : after;
        try_reversal(tour, low + 1, ours - side + after - low);
        for (size_t more = 0; more < (tour->thorough ? LONGEST_RUN : 1); more++) {
            after = other == SIZE_MAX ? side * tour->count : tour->position[other] - side;
            try_move(tour, tour->position[stop], tour->position[stop] + more, after);
        }
    }
}

static size_t *neighbours_of(const Tour *tour, size_t *each_stop)
{
    const TourGate **gates = NEW(const TourGate *, tour->count);
    for (size_t i = 1; i <= tour->count; i++)
        gates[tour->stops[i]] = tour->gates[i];
    size_t *neighbours = tour_neighbours(tour->problem, gates, each_stop);
    free(gates);
    return neighbours;
}

static double settle(Tour *tour)
{
    choose_gates(tour);
    size_t each_stop, *neighbours = neighbours_of(tour, &each_stop);
    double seconds = total_s(tour), before_s = INFINITY;
    for (int round = 0; round < MOST_ROUNDS && seconds < 0.998 * before_s; round++) {
        for (size_t stop = 0; stop < tour->count; stop++) {
            for (size_t i = 0; i < each_stop; i++)
                if (neighbours[stop * each_stop + i] != stop)
                    try_beside(tour, stop, neighbours[stop * each_stop + i]);
            try_beside(tour, stop, SIZE_MAX);
        }
        before_s = seconds;
        if (total_s(tour) < seconds)
            choose_gates(tour);
        seconds = total_s(tour);
    }
    free(neighbours);
    return seconds;
}

static void record(const Tour *tour, TourVisits *visits)
{
    visits->count = 0;
    for (size_t i = 1; i <= tour->count; i++)
        ARRAY_PUSH(visits, (TourVisit){tour->stops[i],
                                       (size_t)(tour->gates[i] - tour->problem->gates.items)});
}

static void follow(Tour *tour, const TourVisits *visits)
{
    for (size_t i = 1; i <= tour->count; i++) {
        tour->stops[i] = visits->items[i - 1].stop;
        tour->position[tour->stops[i]] = i;
    }
}

/* Filled in place, since it points into itself. */
static void tour_open(Tour *tour, const TourProblem *problem, size_t count)
{
    *tour = (Tour){.problem = problem,
                   .model = leg_model(problem),
                   .count = count,
                   .gates = NEW(const TourGate *, count + 2),
                   .stops = NEW(size_t, count + 2),
                   .position = NEW(size_t, problem->stops.count + 1),
                   .depot = {problem->depot, problem->depot, 0, 0},
                   .thorough = !problem->by_length && count <= MOST_THOROUGH_STOPS};
    if (!problem->by_length)
        tour->known = memory_new(problem->gates.count, sizeof *tour->known);
    tour->gates[0] = tour->gates[count + 1] = &tour->depot;
}

static void tour_close(Tour *tour)
{
    free(tour->gates);
    free(tour->stops);
    free(tour->position);
    free(tour->known);
}

double tour_choose_gates(const TourProblem *problem, TourVisits *visits)
{
    Tour tour;
    tour_open(&tour, problem, visits->count);
    follow(&tour, visits);
    choose_gates(&tour);
    record(&tour, visits);
    double seconds = total_s(&tour);
    tour_close(&tour);
    return seconds;
}

double tour_solve(const TourProblem *problem, TourVisits *visits)
{
    size_t count = problem->stops.count;
    if (count == 0)
        return 0;
    Tour tour;
    tour_open(&tour, problem, count);
    tour_nearest_first(problem, visits);
    follow(&tour, visits);
    double seconds = settle(&tour);
    record(&tour, visits);
    tour_close(&tour);
    return seconds;
}
