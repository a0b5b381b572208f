/* The modelled time of the travel from one gate of a tour to another. */
#pragma once

#include "plan/route/tour.h"

/* Turning back round a patch costs about this much, apart from the distance. */
#define TOUR_TURN_S 0.25

/* Travel that sets off into the leather has to go round it first. */
static inline double detour_s(const TourProblem *problem, const TourPort *port, double against)
{
    against = (against + fabs(against)) / 2;
    return against * (TOUR_TURN_S + 0.9 * against * port->girth_mm / problem->speed_mm_s);
}

static inline double timed_leg_s(const TourProblem *problem, const TourGate *from,
                                 const TourGate *to)
{
    Vec2 along = vec2_sub(to->in.at, from->out.at);
    double length_mm = vec2_length(along) + 1e-9, speed = problem->speed_mm_s;
    double ramp_s = speed / problem->acceleration_mm_s2, inverse = 1 / length_mm;
    double seconds = length_mm > speed * ramp_s ? length_mm / speed + ramp_s
                                                : 2 * sqrt(length_mm / problem->acceleration_mm_s2);
    double wait_s = problem->drip_s - length_mm / speed;
    if (wait_s > 0 && !from->out.lifted && to->in.lifted && vec2_dot(to->in.away, to->in.away) > 0)
        seconds += wait_s;
    return seconds + (from->out.lifted != to->in.lifted) * problem->lift_s +
           detour_s(problem, &from->out, -vec2_dot(along, from->out.away) * inverse) +
           detour_s(problem, &to->in, vec2_dot(along, to->in.away) * inverse);
}

static inline double leg_s(const TourProblem *problem, const TourGate *from, const TourGate *to)
{
    return problem->by_length ? vec2_distance(from->out.at, to->in.at)
                              : timed_leg_s(problem, from, to);
}

/* The same, but INFINITY where the straight distance alone takes `most_s` or more. That rules out
 * most legs without a square root. */
static inline double leg_under_s(const TourProblem *problem, const TourGate *from,
                                 const TourGate *to, double most_s)
{
    double reach_mm = most_s;
    if (!problem->by_length) {
        double speed = problem->speed_mm_s, ramp_s = speed / problem->acceleration_mm_s2;
        reach_mm = most_s > 2 * ramp_s ? (most_s - ramp_s) * speed
                                       : problem->acceleration_mm_s2 * most_s * fabs(most_s) / 4;
    }
    Vec2 along = vec2_sub(to->in.at, from->out.at);
    return vec2_dot(along, along) < reach_mm * fabs(reach_mm) ? leg_s(problem, from, to) : INFINITY;
}
