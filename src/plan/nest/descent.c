#include "plan/nest/descent.h"

#include <float.h>

/* Shares of the part's size. */
static const double MOST_REACH = 0.2;
static const double LEAST_REACH = 0.01;
/* A slide may go this many times as far as the one before it. */
static const double REACH_GROWTH = 3;
/* A slide that wins less than this share of the loss is the last. */
static const double LEAST_GAIN = 0.03;

static Leeway leeway_of(Box range, Vec2 at, const Descent *descent)
{
    return (Leeway){(float)(range.min.x - at.x), (float)(range.min.y - at.y),
                    (float)(range.max.x - at.x), (float)(range.max.y - at.y),
                    (float)descent->reach_mm,    descent->pull};
}

Candidate descent_slide(Arrangement *arrangement, Spot from, Descent descent)
{
    const Collider *collider = arrangement->collider;
    Contacts *contacts = &arrangement->contacts;
    Probe probe = arrangement_probe(arrangement, &from, descent.part);
    float loss = FLT_MAX, pull = descent.pull;
    Box range;
    if (!arrangement_range(arrangement, probe.stamp, &range))
        return (Candidate){from, loss};
    probe.at = box_nearest(range, probe.at);
    for (int i = 0; i < descent.slides; i++) {
        loss = collider->contacts(&arrangement->crowd, &probe, (float)descent.reach_mm, contacts);
        if (loss == 0 && pull == 0)
            break;
        Leeway leeway = leeway_of(range, probe.at, &descent);
        Slide slide = collider->slide(contacts, &leeway);
        arrangement->crowd.work += 6 + (uint64_t)contacts->count / 2;
        float gain = loss - slide.loss - pull * slide.x;
        if (gain <= 0)
            break;
        bool last =
            pull > 0 ? gain < pull * TOUCHING_MM : slide.loss == 0 || gain < LEAST_GAIN * loss;
        probe.at = vec2_add(probe.at, vec2(slide.x, slide.y));
        loss = slide.loss;
        if (last || loss > descent.hopeless)
            break;
        descent.reach_mm = clamp(REACH_GROWTH * vec2_length(vec2(slide.x, slide.y)),
                                 LEAST_REACH * probe.size_mm, MOST_REACH * probe.size_mm);
    }
    from.at = probe.at;
    return (Candidate){from, loss};
}

static double turn_within(TurnRange range, double turn_rad)
{
    if (range.to_rad - range.from_rad < 2 * M_PI - 1e-9)
        return clamp(turn_rad, range.from_rad, range.to_rad);
    return turn_rad - 2 * M_PI * floor((turn_rad - range.from_rad) / (2 * M_PI));
}

Candidate descent_turn(Arrangement *arrangement, Candidate from, int part, int trials,
                       double step_rad)
{
    const NestForm *form = spot_form(arrangement, &from.spot);
    const Stance *stance = &form->stances.items[from.spot.stance];
    if (!stance_turns(stance) || arrangement->stances_only)
        return from;
    step_rad *= random_between(&arrangement->random, 0.5, 1.5) *
                (random_below(&arrangement->random, 2) ? 1 : -1);
    Candidate best = from;
    for (int i = 0; i < trials && best.loss > 0; i++) {
        Spot turned = best.spot;
        turned.turn_rad = turn_within(stance->range, turned.turn_rad + step_rad);
        double reach_mm = form->size_mm * (LEAST_REACH + fabs(step_rad));
        Candidate trial =
            descent_slide(arrangement, turned, (Descent){part, reach_mm, 1, FLT_MAX, 0});
        step_rad *= trial.loss < best.loss ? 1.2 : -0.55;
        best = trial.loss < best.loss ? trial : best;
    }
    return best;
}
