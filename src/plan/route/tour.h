/* Chooses the order of some stops and the gate used at each, together, for the least idle time. */
#pragma once

#include "geometry/shape.h"

/* Where travel ends or starts. */
typedef struct {
    Vec2 at;
    Vec2 away;       /* from the leather beside it; zero where there is none */
    double girth_mm; /* about half the width of that leather, which travel may have to go round */
    bool lifted;     /* the tip has to be up there; otherwise it has to be down */
} TourPort;

typedef struct {
    TourPort in, out;
    double cost_s; /* of using this gate rather than the stop's best */
    int backwards; /* the gate this far on passes the stop the other way; 0 if there is none */
} TourGate;

typedef struct {
    size_t first_gate, gate_count;
} TourStop;

typedef struct {
    ARRAY(TourGate) gates;
    ARRAY(TourStop) stops;
    TourPort depot; /* where the tour starts and ends */
    /* Travel costs just its length, the same both ways, and the times below are not used. Such a
     * tour may have very many stops. */
    bool by_length;
    double speed_mm_s, acceleration_mm_s2;
    double lift_s; /* one way */
    double drip_s; /* least travel time from a lowered port to a lifted one, the depot apart */
} TourProblem;

typedef struct {
    size_t stop;
    size_t gate; /* among all the problem's gates */
} TourVisit;

typedef ARRAY(TourVisit) TourVisits;

/* Fills a zeroed list with one visit to each stop, and returns the modelled seconds. The same
 * problem always gives the same tour. */
double tour_solve(const TourProblem *problem, TourVisits *visits);
/* Keeps the order of `visits`, which may leave stops out, and gives each its best gate. */
double tour_choose_gates(const TourProblem *problem, TourVisits *visits);
