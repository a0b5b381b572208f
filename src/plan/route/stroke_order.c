/* States the strokes as a tour. An open one has a gate for each direction. A closed one has a few
 * round it, and is then entered at the very point that suits its two neighbours. */
#include "plan/route/stroke_order.h"

#include "plan/route/tour.h"

enum { LOOP_GATES = 6 };

static void add_stop(const Stroke *stroke, TourProblem *problem)
{
    size_t first = problem->gates.count, count = stroke->points.count;
    if (!stroke->closed) {
        TourPort start = {.at = stroke->points.items[0]}, end = {.at = stroke_end(stroke)};
        ARRAY_PUSH(&problem->gates, (TourGate){.in = start, .out = end, .backwards = 1});
        ARRAY_PUSH(&problem->gates, (TourGate){.in = end, .out = start, .backwards = -1});
    }
    for (size_t i = 0; stroke->closed && i < count; i += 1 + (count - 1) / LOOP_GATES) {
        TourPort port = {.at = stroke->points.items[i]};
        ARRAY_PUSH(&problem->gates, (TourGate){.in = port, .out = port});
    }
    ARRAY_PUSH(&problem->stops, (TourStop){first, problem->gates.count - first});
}

static void start_ring_between(Points *ring, Vec2 before, Vec2 after)
{
    size_t entry = 0;
    double least = INFINITY;
    for (size_t i = 0; i < ring->count; i++) {
        double detour =
            vec2_distance(before, ring->items[i]) + vec2_distance(after, ring->items[i]);
        if (detour < least) {
            least = detour;
            entry = i;
        }
    }
    Vec2 *old = memory_copy(ring->items, ring->count, sizeof(Vec2));
    for (size_t i = 0; i < ring->count; i++)
        ring->items[i] = old[(entry + i) % ring->count];
    free(old);
}

void strokes_order(Strokes *strokes, Vec2 home, size_t *origins)
{
    if (!strokes->count)
        return;
    TourProblem problem = {.depot = {.at = home}, .by_length = true};
    for (size_t i = 0; i < strokes->count; i++)
        add_stop(&strokes->items[i], &problem);
    TourVisits visits = {0};
    tour_solve(&problem, &visits);
    Stroke *old = memory_copy(strokes->items, strokes->count, sizeof(Stroke));
    const TourGate *gates = problem.gates.items;
    for (size_t i = 0; gates && i < visits.count; i++) {
        Stroke *stroke = &strokes->items[i];
        *stroke = old[visits.items[i].stop];
        if (stroke->closed)
            start_ring_between(&stroke->points, i > 0 ? stroke_end(stroke - 1) : home,
                               i + 1 < visits.count ? gates[visits.items[i + 1].gate].in.at : home);
        else if (gates[visits.items[i].gate].backwards < 0)
            points_reverse(&stroke->points);
        if (origins)
            origins[i] = visits.items[i].stop;
    }
    free(old);
    ARRAY_FREE(&visits);
    ARRAY_FREE(&problem.gates);
    ARRAY_FREE(&problem.stops);
}

double strokes_travel(const Strokes *strokes, Vec2 home)
{
    double travel = 0;
    Vec2 from = home;
    for (size_t i = 0; i < strokes->count; i++) {
        travel += vec2_distance(from, strokes->items[i].points.items[0]);
        from = stroke_end(&strokes->items[i]);
    }
    return travel + vec2_distance(from, home);
}
