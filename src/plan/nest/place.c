#include "plan/nest/place.h"

#include <float.h>

#include "plan/nest/descent.h"
#include "plan/nest/openings.h"

/* Each opening gets one slide, and the best of them go on to the end. */
static const int OPENINGS = 6;
static const int FINALISTS = 2;
/* An opening is dropped when it is this many times worse than the best place so far. */
static const double HOPELESS = 3;
/* A part searches the sheet only when it is so badly off that this share of searches pay. */
static const double HOP_RATE = 0.03;
static const double HOP_LEARNING = 0.2;
static const double HOP_PAYS_BELOW = 0.9;
/* Some searches look only round one part, chosen by chance. Otherwise a field of small defects,
 * where a part always nearly fits, would supply all the openings. */
static const double LOCAL_CHANCE = 0.3;
static const double LOCAL_SIZES = 2;

static const double OPENING_REACH_CELLS = 1.5;
/* Shares of the part's size. */
static const double OWN_REACH = 0.05;
static const double PULL_REACH = 0.2;

static const int MOST_SLIDES = 4;
static const int MOST_PULLS = 40;
/* Any overlap costs more than this loss for each millimetre can win. */
static const float LEFTWARD_PULL = 1e-3F;

static const int TURN_TRIALS = 5;
static const int OPENING_TURN_TRIALS = 2;
static const double FIRST_TURN_RAD = 0.08;
static const double OPENING_TURN_RAD = 0.16;

/* The best of the openings, once they are slid, and of the query's own spot. */
static Candidate best_opening(Arrangement *arrangement, OpeningQuery query)
{
    Spot found[MOST_OPENINGS];
    Candidate slid[MOST_OPENINGS], best = {query.spot, query.loss_to_beat};
    double reach_mm = OPENING_REACH_CELLS * spot_form(arrangement, &query.spot)->cell_mm;
    query.wanted = OPENINGS;
    int count = openings_find(arrangement, &query, found);
    for (int i = 0; i < count; i++) {
        Candidate one =
            descent_slide(arrangement, found[i], (Descent){query.part, reach_mm, 1, FLT_MAX, 0});
        if (one.loss == 0)
            return one;
        int at = i;
        for (; at > 0 && slid[at - 1].loss > one.loss; at--)
            slid[at] = slid[at - 1];
        slid[at] = one;
    }
    for (int i = 0; i < count && i < FINALISTS && slid[i].loss < HOPELESS * best.loss; i++) {
        float hopeless = (float)fmin(HOPELESS * best.loss, FLT_MAX);
        Candidate one = descent_slide(arrangement, slid[i].spot,
                                      (Descent){query.part, reach_mm, MOST_SLIDES, hopeless, 0});
        if (one.loss < hopeless)
            one = descent_turn(arrangement, one, query.part, OPENING_TURN_TRIALS, OPENING_TURN_RAD);
        best = one.loss < best.loss ? one : best;
    }
    return best;
}

static Box hop_window(Arrangement *arrangement, double size_mm)
{
    Random *random = &arrangement->random;
    if (random_between(random, 0, 1) >= LOCAL_CHANCE)
        return arrangement->problem->box;
    Vec2 at = arrangement->spots.items[random_below(random, (int)arrangement->spots.count)].at;
    return box_grown((Box){at, at}, LOCAL_SIZES * size_mm);
}

void place_again(Arrangement *arrangement, int part)
{
    Spot spot = arrangement->spots.items[part];
    double size_mm = spot_form(arrangement, &spot)->size_mm, reach_mm = OWN_REACH * size_mm;
    arrangement_weigh_for(arrangement, part);
    Candidate best =
        descent_slide(arrangement, spot, (Descent){part, reach_mm, MOST_SLIDES, FLT_MAX, 0});
    double *bar = &arrangement->hop_bars[spot.form], own_loss = best.loss;
    if (own_loss > *bar * random_between(&arrangement->random, 0, 1)) {
        best = best_opening(arrangement, (OpeningQuery){.spot = best.spot,
                                                        .part = part,
                                                        .window = hop_window(arrangement, size_mm),
                                                        .loss_to_beat = best.loss});
        bool paid = best.loss < HOP_PAYS_BELOW * own_loss;
        *bar = (*bar > 0 ? *bar : own_loss) * exp(HOP_LEARNING * (HOP_RATE - paid));
    }
    best = descent_turn(arrangement, best, part, TURN_TRIALS,
                        FIRST_TURN_RAD * random_between(&arrangement->random, 0.05, 1));
    arrangement_unweigh(arrangement, part);
    arrangement_move(arrangement, part, best.spot);
}

static Candidate new_place(Arrangement *arrangement, Spot spot, Box window, bool leftmost)
{
    Candidate best = best_opening(arrangement, (OpeningQuery){.spot = spot,
                                                              .part = -1,
                                                              .window = window,
                                                              .loss_to_beat = FLT_MAX,
                                                              .leftmost = leftmost});
    return best.loss < FLT_MAX ? descent_turn(arrangement, best, -1, TURN_TRIALS, FIRST_TURN_RAD)
                               : best;
}

bool place_least_overlap(Arrangement *arrangement, Spot *spot, int tries)
{
    float least = FLT_MAX;
    for (int i = 0; i < tries && least > 0; i++) {
        Candidate found = new_place(arrangement, *spot, arrangement->problem->box, false);
        if (found.loss < least) {
            least = found.loss;
            *spot = found.spot;
        }
    }
    return least < FLT_MAX;
}

/* Among a crowd a slide does not know all its neighbours, and may end on one. So each pull is
 * measured, and a shorter one is tried, or none. False when the place was not free after all. */
static bool pull_left(Arrangement *arrangement, Spot *spot, Probe *probe)
{
    double reach_mm = PULL_REACH * spot_form(arrangement, spot)->size_mm;
    for (int pulls = MOST_PULLS;; pulls /= 2) {
        Candidate pulled = descent_slide(arrangement, *spot,
                                         (Descent){-1, reach_mm, pulls, FLT_MAX, LEFTWARD_PULL});
        *probe = arrangement_probe(arrangement, &pulled.spot, -1);
        if (arrangement->collider->loss(&arrangement->crowd, probe, FLT_MIN) == 0) {
            *spot = pulled.spot;
            return true;
        }
        if (!pulls)
            return false;
    }
}

bool place_leftmost(Arrangement *arrangement, Spot *spot, int tries)
{
    double size_mm = spot_form(arrangement, spot)->size_mm, best_mm = INFINITY;
    Box box = arrangement->problem->box;
    double front_mm = arrangement_right_mm(arrangement);
    /* A part that finds no place is left out, so that is worth a longer search. */
    for (int i = 0; i < tries * (isinf(best_mm) ? 4 : 1); i++) {
        Box window = box;
        window.max.x =
            fmin(box.max.x, isinf(best_mm) ? front_mm + 2 * size_mm * (1 + i * i) : spot->at.x);
        if (i % 2 == 0)
            window.min.x = fmin(front_mm, window.max.x) - 2 * size_mm;
        Candidate found = new_place(arrangement, *spot, window, i % 4 > 1);
        Probe probe;
        if (found.loss > 0 || !pull_left(arrangement, &found.spot, &probe))
            continue;
        /* Its far end counts too, so that a long part stands across the sheet. */
        double reach_mm = probe.at.x + probe.stamp->max_x / 2;
        if (reach_mm < best_mm) {
            best_mm = reach_mm;
            *spot = found.spot;
        }
    }
    return !isinf(best_mm);
}
