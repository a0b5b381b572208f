/* All parts fit, so the sheet is made shorter, and the parts are moved apart in it.
 *
 * Two kinds of attempt take turns. A long one works on a length well below the best, from the
 * layout that has come closest to it, often after exchanging two large parts. A short one asks for
 * only a little less than the best length, and so collects what the long one has found. */
#include "plan/nest/goals.h"
#include "plan/nest/place.h"

/* Shares of the length. The first goals are bold, for as long as they are reached at once. */
static const double FIRST_SHRINK = 0.012;
static const double LONG_SHRINK = 0.0032;
static const double LEAST_SHRINK = 0.0001;
static const int QUICK_SWEEPS = 30;
/* Sweeps without a gain. A long attempt's patience lies within PATIENCE_SPREAD times of this. */
static const double LONG_PATIENCE = 450;
static const double PATIENCE_SPREAD = 2.5;
static const int SHORT_PATIENCE = 40;
static const double SWAP_CHANCE = 0.7;
/* The next long attempt starts from a failure whose loss is within this many times of the closest.
 */
static const double WORSE = 2;
/* And the closest counts for this much less each time, so that no layout holds the search for ever.
 */
static const double FORGET = 0.05;

/* Loads parts that lay left of `from_mm` into a sheet that ends at `to_mm`. When it is shorter, all
 * parts beyond one random line move left. False if a part is too long for it at every angle. */
static bool load_resized(Arrangement *arrangement, const Spots *spots, double from_mm, double to_mm)
{
    double left_mm = arrangement->problem->box.min.x;
    double split_mm = random_between(&arrangement->random, left_mm, from_mm);
    arrangement->right_mm = to_mm;
    arrangement_load(arrangement, &(Spots){0});
    for (size_t i = 0; i < spots->count; i++) {
        Spot spot = spots->items[i];
        Box range;
        if (to_mm < from_mm && spot.at.x > split_mm)
            spot.at.x -= from_mm - to_mm;
        const Stamp *stamp = arrangement_probe(arrangement, &spot, -1).stamp;
        if (!arrangement_range(arrangement, stamp, &range) &&
            !place_least_overlap(arrangement, &spot, 4))
            return false;
        arrangement_add(arrangement, spot);
    }
    return true;
}

/* By chance, in proportion to area. */
static int large_part(Arrangement *arrangement, int not_form)
{
    int chosen = 0;
    double sum_mm2 = 0;
    for (int i = 0; i < (int)arrangement->spots.count; i++) {
        const Spot *spot = &arrangement->spots.items[i];
        double area_mm2 = spot->form == not_form ? 0 : spot_form(arrangement, spot)->area_mm2;
        sum_mm2 += area_mm2;
        if (random_between(&arrangement->random, 0, sum_mm2) < area_mm2)
            chosen = i;
    }
    return chosen;
}

static void swap_large_parts(Arrangement *arrangement)
{
    int a = large_part(arrangement, -1);
    int b = large_part(arrangement, arrangement->spots.items[a].form);
    Spot first = arrangement->spots.items[a], second = arrangement->spots.items[b];
    first.at = second.at;
    second.at = arrangement->spots.items[a].at;
    arrangement_move(arrangement, a, first);
    arrangement_move(arrangement, b, second);
}

static double shortened_mm(const Searcher *searcher, double share)
{
    double right_mm = searcher->best.right_mm;
    return right_mm - share * (right_mm - searcher->arrangement.problem->box.min.x);
}

static bool begin_long(Searcher *searcher)
{
    Arrangement *arrangement = &searcher->arrangement;
    Shortening *state = &searcher->shortening;
    bool afresh =
        !state->closest.count || state->closest_right_mm >= shortened_mm(searcher, LONG_SHRINK / 4);
    if (afresh) {
        state->closest_right_mm = shortened_mm(searcher, fmax(state->bold_shrink, LONG_SHRINK));
        state->closest_loss = INFINITY;
        state->closest.count = 0;
    }
    if (!load_resized(arrangement, afresh ? &searcher->best.spots : &state->closest,
                      afresh ? searcher->best.right_mm : state->closest_right_mm,
                      state->closest_right_mm))
        return false;
    if (!afresh && random_between(&arrangement->random, 0, 1) < SWAP_CHANCE)
        swap_large_parts(arrangement);
    double patience =
        LONG_PATIENCE * pow(PATIENCE_SPREAD, random_between(&arrangement->random, -1, 1));
    separation_begin(&searcher->separation, arrangement,
                     state->bold_shrink > LONG_SHRINK ? SHORT_PATIENCE : (int)patience);
    return true;
}

static bool begin_short(Searcher *searcher)
{
    Arrangement *arrangement = &searcher->arrangement;
    Shortening *state = &searcher->shortening;
    double share = LEAST_SHRINK *
                   pow(LONG_SHRINK / 2 / LEAST_SHRINK, random_between(&arrangement->random, 0, 1));
    bool from_best = state->attempt == ATTEMPT_FROM_BEST;
    if (!load_resized(arrangement, from_best ? &searcher->best.spots : &searcher->separation.least,
                      from_best ? searcher->best.right_mm : state->closest_right_mm,
                      shortened_mm(searcher, share)))
        return false;
    separation_begin(&searcher->separation, arrangement, SHORT_PATIENCE);
    return true;
}

static bool begin(Searcher *searcher)
{
    Shortening *state = &searcher->shortening;
    if (!state->bold_shrink)
        state->bold_shrink = FIRST_SHRINK;
    if (state->attempt == ATTEMPT_LONG ? begin_long(searcher) : begin_short(searcher))
        return true;
    state->bold_shrink = fmax(state->bold_shrink / 2, LEAST_SHRINK);
    state->attempt = state->attempt == ATTEMPT_LONG ? ATTEMPT_FROM_BEST : ATTEMPT_LONG;
    return false;
}

static void end_long(Searcher *searcher, bool separated)
{
    const Separation *separation = &searcher->separation;
    Shortening *state = &searcher->shortening;
    if (state->bold_shrink > LONG_SHRINK) {
        state->bold_shrink *= !separated ? 0.5 : separation->sweeps > QUICK_SWEEPS ? 0.8 : 1;
        return;
    }
    if (separated)
        return;
    state->attempt =
        random_below(&searcher->arrangement.random, 4) ? ATTEMPT_LONG : ATTEMPT_FROM_BEST;
    if (separation->least_loss < WORSE * state->closest_loss) {
        state->closest_loss = fmin(state->closest_loss, separation->least_loss);
        spots_assign(&state->closest, &separation->least);
        state->attempt = ATTEMPT_FROM_FAILURE;
    }
    state->closest_loss *= 1 + FORGET;
}

static void end(Searcher *searcher, bool separated)
{
    Shortening *state = &searcher->shortening;
    if (separated)
        searcher_keep(searcher);
    if (state->attempt == ATTEMPT_LONG)
        end_long(searcher, separated);
    else
        state->attempt = separated ? ATTEMPT_FROM_BEST : ATTEMPT_LONG;
}

const NestGoal least_length_goal = {begin, end};
