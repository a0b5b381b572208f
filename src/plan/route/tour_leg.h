/* The modelled time of the travel from one gate of a tour to another. */
#pragma once

#include "base/quad.h"
#include "plan/route/tour.h"

/* Turning back round a patch costs about this much, apart from the distance. */
#define TOUR_TURN_S 0.25F

/* A problem's speeds, in the form that spares each leg its divisions. */
typedef struct {
    bool by_length;
    double speed_mm_s, pace_s_mm;
    double ramp_s, ramp_mm;          /* the time to full speed; the way to it and back to a halt */
    double short_s2_mm, short_mm_s2; /* a shorter leg's length for each squared second, both ways */
    double lift_s, drip_s;
} LegModel;

static inline LegModel leg_model(const TourProblem *problem)
{
    if (problem->by_length)
        return (LegModel){.by_length = true};
    double speed = problem->speed_mm_s, acceleration = problem->acceleration_mm_s2;
    return (LegModel){.speed_mm_s = speed,
                      .pace_s_mm = 1 / speed,
                      .ramp_s = speed / acceleration,
                      .ramp_mm = speed * speed / acceleration,
                      .short_s2_mm = 4 / acceleration,
                      .short_mm_s2 = acceleration / 4,
                      .lift_s = problem->lift_s,
                      .drip_s = problem->drip_s};
}

/* Legs are timed four at once. Marks are 0 or 1. */
typedef struct {
    Quad x, y, away_x, away_y, girth_s;
    Quad lifted, beside_leather;
} FourPorts;

static inline FourPorts four_ports(const LegModel *model, const TourPort *a, const TourPort *b,
                                   const TourPort *c, const TourPort *d)
{
#define EACH(field) (Quad){(float)a->field, (float)b->field, (float)c->field, (float)d->field}
    FourPorts ports = {EACH(at.x),
                       EACH(at.y),
                       EACH(away.x),
                       EACH(away.y),
                       EACH(girth_mm) * (float)(0.9 * model->pace_s_mm),
                       .lifted = EACH(lifted)};
#undef EACH
    ports.beside_leather =
        quad_choose((ports.away_x != 0) | (ports.away_y != 0), quad_of(1), quad_of(0));
    return ports;
}

static inline FourPorts one_port(const LegModel *model, const TourPort *port)
{
    return four_ports(model, port, port, port, port);
}

/* Travel that sets off into the leather has to go round it first. */
static inline Quad detours_s(const FourPorts *ports, Quad heading_x, Quad heading_y)
{
    Quad against = quad_positive(-heading_x * ports->away_x - heading_y * ports->away_y);
    return against * (TOUR_TURN_S + against * ports->girth_s);
}

__attribute__((always_inline)) static inline Quad
four_legs_s(const LegModel *model, const FourPorts *from, const FourPorts *to)
{
    Quad x = to->x - from->x, y = to->y - from->y, length_mm = quad_root(x * x + y * y);
    if (model->by_length)
        return length_mm;
    Quad cruise_s = length_mm * (float)model->pace_s_mm, inverse = 1 / (length_mm + 1e-9F);
    Quad seconds = quad_choose(length_mm > (float)model->ramp_mm, cruise_s + (float)model->ramp_s,
                               quad_root(length_mm * (float)model->short_s2_mm));
    Quad rise = to->lifted - from->lifted;
    seconds +=
        rise * rise * (float)model->lift_s +
        quad_positive(rise) * to->beside_leather * quad_positive((float)model->drip_s - cruise_s);
    return seconds + detours_s(from, x * inverse, y * inverse) +
           detours_s(to, -x * inverse, -y * inverse);
}

static inline double leg_s(const LegModel *model, const TourGate *from, const TourGate *to)
{
    if (model->by_length)
        return vec2_distance(from->out.at, to->in.at);
    FourPorts start = one_port(model, &from->out), end = one_port(model, &to->in);
    return four_legs_s(model, &start, &end)[0];
}

/* The same, but INFINITY where the straight distance alone takes `most_s` or more. That rules out
 * most legs without a square root. */
static inline double leg_under_s(const LegModel *model, const TourGate *from, const TourGate *to,
                                 double most_s)
{
    double reach_mm = model->by_length             ? most_s
                      : most_s > 2 * model->ramp_s ? (most_s - model->ramp_s) * model->speed_mm_s
                                                   : model->short_mm_s2 * most_s * fabs(most_s);
    Vec2 along = vec2_sub(to->in.at, from->out.at);
    return vec2_dot(along, along) < reach_mm * fabs(reach_mm) ? leg_s(model, from, to) : INFINITY;
}
