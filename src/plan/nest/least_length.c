/* All parts fit, so the sheet is made a little shorter, and the parts are moved apart in it. */
#include "plan/nest/goals.h"
#include "plan/nest/place.h"

static const double MOST_SHRINK = 0.02;
static const double SHRINK = 0.002;
static const int PATIENCE = 200;
static const int QUICK_SWEEPS = 30;
static const int STRIKES = 3;
static const double WORSE = 1.3;

static bool squeeze(Searcher *searcher)
{
    Arrangement *arrangement = &searcher->arrangement;
    double left_mm = arrangement->problem->box.min.x, length_mm = searcher->best.right_mm - left_mm;
    double by_mm = searcher->shrink * length_mm;
    double split_mm = left_mm + random_between(&arrangement->random, 0, length_mm);
    arrangement->right_mm = searcher->best.right_mm - by_mm;
    spots_assign(&searcher->closest, &searcher->best.spots);
    for (size_t i = 0; i < searcher->closest.count; i++) {
        Spot *spot = &searcher->closest.items[i];
        Box range;
        if (spot->at.x > split_mm)
            spot->at.x -= by_mm;
        if (!arrangement_range(arrangement, arrangement_probe(arrangement, spot, -1).stamp,
                               &range) &&
            !place_least_overlap(arrangement, spot, 4))
            return false;
    }
    searcher->closest_loss = INFINITY;
    arrangement_load(arrangement, &searcher->closest);
    return true;
}

static int large_part(Arrangement *arrangement, int not_form)
{
    int chosen = 0;
    double sum = 0;
    for (int i = 0; i < (int)arrangement->spots.count; i++) {
        const Spot *spot = &arrangement->spots.items[i];
        double chance = spot->form == not_form ? 0 : spot_form(arrangement, spot)->area_mm2;
        sum += chance;
        if (random_between(&arrangement->random, 0, sum) < chance)
            chosen = i;
    }
    return chosen;
}

static void swap_large_parts(Arrangement *arrangement)
{
    int a = large_part(arrangement, -1),
        b = large_part(arrangement, arrangement->spots.items[a].form);
    Spot first = arrangement->spots.items[a], second = arrangement->spots.items[b];
    first.at = second.at;
    second.at = arrangement->spots.items[a].at;
    arrangement_move(arrangement, a, first);
    arrangement_move(arrangement, b, second);
}

static bool begin(Searcher *searcher)
{
    Arrangement *arrangement = &searcher->arrangement;
    if (!searcher->shrink)
        searcher->shrink = MOST_SHRINK;
    if (!searcher->failures) {
        if (!squeeze(searcher)) {
            searcher->shrink = fmax(searcher->shrink / 2, 1e-6);
            return false;
        }
    } else {
        arrangement_load(arrangement, &searcher->closest);
        if (searcher->failures % STRIKES == 0)
            swap_large_parts(arrangement);
    }
    separation_begin(&searcher->separation, arrangement,
                     searcher->shrink > SHRINK ? PATIENCE / 4 : PATIENCE);
    return true;
}

static void end(Searcher *searcher, bool separated)
{
    const Separation *separation = &searcher->separation;
    if (separated) {
        nesting_take(&searcher->best, searcher);
        searcher->failures = 0;
        if (separation->sweeps > QUICK_SWEEPS)
            searcher->shrink = fmax(SHRINK, searcher->shrink * 0.7);
        return;
    }
    if (searcher->shrink > SHRINK) {
        searcher->shrink = fmax(SHRINK, searcher->shrink / 2);
        return;
    }
    if (separation->least_loss <
        searcher->closest_loss * (searcher->failures % STRIKES ? 1 : WORSE)) {
        searcher->closest_loss = separation->least_loss;
        spots_assign(&searcher->closest, &separation->least);
    }
    searcher->closest_loss *= 1.03;
    searcher->failures++;
}

const NestGoal least_length_goal = {begin, end};
