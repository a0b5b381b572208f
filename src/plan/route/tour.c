/* Local search from a nearest-neighbour tour. Three kinds of step take turns until none helps: the
 * best gates for the present order, exactly; reversing a run of stops; and moving a short run, or
 * one stop with a new gate. */
#include "plan/route/tour.h"

#include <stdint.h>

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
        return leg_s(tour->problem, start, end);
    KnownLeg *known = &tour->known[start - tour->problem->gates.items][to > from];
    if (known->to != end)
        *known = (KnownLeg){end, leg_s(tour->problem, start, end)};
    return known->seconds;
}

static double total_s(const Tour *tour)
{
    double seconds = 0;
    for (size_t i = 0; i <= tour->count; i++)
        seconds += link_s(tour, i, i + 1) + tour->gates[i]->cost_s;
    return seconds;
}

static const TourGate *gates_at(const Tour *tour, size_t position, size_t *count)
{
    bool is_depot = position == 0 || position > tour->count;
    const TourStop *stop = is_depot ? NULL : &tour->problem->stops.items[tour->stops[position]];
    *count = stop ? stop->gate_count : 1;
    return stop ? &tour->problem->gates.items[stop->first_gate] : &tour->depot;
}

/* A shortest path through the stops' gates, layer by layer. */
static void choose_gates(Tour *tour)
{
    size_t size = tour->problem->gates.count + 2, first = 0, from_count, to_count;
    double *best_s = NEW(double, size);
    size_t *came_from = NEW(size_t, size);
    for (size_t position = 0; position <= tour->count; position++) {
        const TourGate *from = gates_at(tour, position, &from_count);
        const TourGate *to = gates_at(tour, position + 1, &to_count);
        size_t next = first + from_count, likely = 0;
        for (size_t b = 0; b < to_count; b++) {
            double least_s = best_s[first + likely] + leg_s(tour->problem, &from[likely], &to[b]);
            for (size_t a = 0; a < from_count; a++) {
                double so_far_s = best_s[first + a];
                double seconds =
                    so_far_s + leg_under_s(tour->problem, &from[a], &to[b], least_s - so_far_s);
                if (seconds < least_s) {
                    least_s = seconds;
                    likely = a;
                }
            }
            best_s[next + b] = least_s + to[b].cost_s;
            came_from[next + b] = likely;
        }
        first = next;
    }
    for (size_t position = tour->count, gate = 0; position > 0; position--) {
        gate = came_from[first + gate];
        tour->gates[position] = gates_at(tour, position, &from_count) + gate;
        first -= from_count;
    }
    free(best_s);
    free(came_from);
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
    gain_s -= leg_under_s(tour->problem, gates[first - 1], backwards(gates[last]), gain_s);
    gain_s -= leg_under_s(tour->problem, backwards(gates[first]), gates[last + 1], gain_s);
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
    const TourProblem *problem = tour->problem;
    const TourGate *const *at = tour->gates;
    double least_s = link_s(tour, first - 1, first) + link_s(tour, last, last + 1) +
                     link_s(tour, after, after + 1) - WORTHWHILE_S;
    least_s -= leg_under_s(problem, at[first - 1], at[last + 1], least_s);
    const TourGate *present = at[first], *best = NULL;
    double seconds = leg_under_s(problem, at[after], present, least_s);
    seconds += leg_under_s(problem, at[last], at[after + 1], least_s - seconds);
    if (seconds < least_s) {
        least_s = seconds;
        best = present;
    }
    size_t count = backwards(present) != present;
    const TourGate *gates = tour->thorough ? gates_at(tour, first, &count) : backwards(present);
    for (size_t i = 0; first == last && i < count; i += 1 + count / 16) {
        seconds = gates[i].cost_s - present->cost_s;
        seconds += leg_under_s(problem, at[after], &gates[i], least_s - seconds);
        seconds += leg_under_s(problem, &gates[i], at[after + 1], least_s - seconds);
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
