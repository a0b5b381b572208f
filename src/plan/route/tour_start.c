/* A patch is small beside the way to the next, so its middle stands for it. A line may be long, and
 * is near another only by its ends. */
#include "plan/route/tour_start.h"

#include "geometry/point_index.h"

enum { NEIGHBOURS = 8 };

static Vec2 middle_of(const TourProblem *problem, TourStop stop)
{
    Vec2 middle = {0, 0};
    for (size_t i = 0; i < stop.gate_count; i++)
        middle = vec2_step(middle, problem->gates.items[stop.first_gate + i].in.at,
                           1 / (double)stop.gate_count);
    return middle;
}

void tour_nearest_first(const TourProblem *problem, TourVisits *visits)
{
    Points places = {0};
    TourVisits doors = {0};
    for (size_t s = 0; s < problem->stops.count; s++) {
        TourStop stop = problem->stops.items[s];
        for (size_t i = 0; i < (problem->by_length ? stop.gate_count : 1); i++) {
            ARRAY_PUSH(&doors, (TourVisit){s, stop.first_gate + i});
            ARRAY_PUSH(&places, problem->by_length ? problem->gates.items[stop.first_gate + i].in.at
                                                   : middle_of(problem, stop));
        }
    }
    PointIndex *index = point_index_create(places.items, places.count);
    Vec2 at = problem->depot.at;
    for (size_t door = 0; doors.count && point_index_nearest(index, at, INFINITY, &door, 1);) {
        TourVisit visit = doors.items[door];
        ARRAY_PUSH(visits, visit);
        at = problem->by_length ? problem->gates.items[visit.gate].out.at : places.items[door];
        door -= visit.gate - problem->stops.items[visit.stop].first_gate;
        for (; door < doors.count && doors.items[door].stop == visit.stop; door++)
            point_index_remove(index, door);
    }
    point_index_free(index);
    ARRAY_FREE(&doors);
    ARRAY_FREE(&places);
}

size_t *tour_neighbours(const TourProblem *problem, const TourGate *const *gates, size_t *each_stop)
{
    size_t count = problem->stops.count, ends = problem->by_length ? 2 : 1;
    Vec2 *places = NEW(Vec2, ends * count);
    for (size_t stop = 0; stop < count; stop++) {
        places[ends * stop] = problem->by_length ? gates[stop]->in.at
                                                 : middle_of(problem, problem->stops.items[stop]);
        if (problem->by_length)
            places[ends * stop + 1] = gates[stop]->out.at;
    }
    PointIndex *index = point_index_create(places, ends * count);
    *each_stop = ends * NEIGHBOURS;
    size_t *neighbours = NEW(size_t, count * *each_stop);
    for (size_t place = 0; place < ends * count; place++) {
        /* Each place finds itself first, which is then passed over. */
        size_t near[NEIGHBOURS + 1];
        size_t found = point_index_nearest(index, places[place], INFINITY, near, NEIGHBOURS + 1);
        for (size_t i = 0; i < NEIGHBOURS; i++)
            neighbours[place * NEIGHBOURS + i] = (i + 1 < found ? near[i + 1] : place) / ends;
    }
    point_index_free(index);
    free(places);
    return neighbours;
}
