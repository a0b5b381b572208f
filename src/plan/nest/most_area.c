/* Not all parts fit, so more area is pushed in, and the parts are moved apart.
 *
 * One way exchanges a few bundles for others of about the same area, which suits a few large parts.
 * The other adds a bundle, part by part, which suits many small ones and whole sets. The way that
 * has lately won more area for its work gets most of the search. */
#include "plan/nest/goals.h"
#include "plan/nest/place.h"

/* Sweeps without a gain. */
static const int EXCHANGE_PATIENCE = 15;
static const int ADDING_PATIENCE = 400;
static const int PLACE_TRIES = 1;
static const int GAP_TRIES = 2;
/* The smallest gain among this many proposals is tried, as it is the likeliest to fit. */
static const int PROPOSALS = 12;
/* An exchange may lose about this share of a mean part's area, to get out of a dead end. */
static const double HEAT = 0.05;
/* A set that is partly in is given up after this many failures for each of its parts. */
static const int FAILURES_FOR_PART = 10;
static const double LEAST_WORK_SHARE = 0.28;
/* What the ways have won and cost fades over this much work: about a second. */
static const double MEMORY_WORK = 4e7;

enum { MOST_EXCHANGED = 2, NEAREST_OF = 6, PROPOSAL_TRIES = 160 };

typedef struct {
    Spot out[MOST_EXCHANGED];
    int in[MOST_EXCHANGED]; /* lots */
    int out_count, in_count;
    double gain_mm2;
} Exchange;

/* At random, or -1 when the level has all its copies. */
static int missing_lot(Searcher *searcher, int level, const int *copies)
{
    const NestProblem *problem = searcher->arrangement.problem;
    int chosen = -1, seen = 0;
    for (int i = 0; i < (int)problem->lots.count; i++)
        if (problem->lots.items[i].level == level && copies[i] < problem->lots.items[i].most &&
            !random_below(&searcher->arrangement.random, ++seen))
            chosen = i;
    searcher->arrangement.crowd.work += problem->lots.count / 16;
    return chosen;
}

/* A priority that lacks something, more often an early one. */
static int choose_level(Searcher *searcher, const int *copies)
{
    int chosen = 0;
    for (int level = 0; level < searcher->arrangement.problem->level_count; level++)
        if (missing_lot(searcher, level, copies) >= 0) {
            chosen = level;
            if (random_below(&searcher->arrangement.random, 3))
                break;
        }
    return chosen;
}

static void take_levels(const NestProblem *problem, const Nesting *nesting, int last, Spots *spots)
{
    spots->count = 0;
    for (size_t i = 0; i < nesting->spots.count; i++)
        if (problem->lots.items[nesting->spots.items[i].lot].level <= last)
            ARRAY_PUSH(spots, nesting->spots.items[i]);
}

static void spots_remove_copy(Spots *spots, int64_t copy)
{
    size_t kept = 0;
    for (size_t i = 0; i < spots->count; i++)
        if (spots->items[i].copy != copy)
            spots->items[kept++] = spots->items[i];
    spots->count = kept;
}

static Spot spot_near(Random *random, const Spots *spots, const Spot *near)
{
    Spot chosen = spots->items[random_below(random, (int)spots->count)];
    for (int i = 1; near && i < NEAREST_OF; i++) {
        Spot other = spots->items[random_below(random, (int)spots->count)];
        if (other.copy != near->copy &&
            vec2_distance(other.at, near->at) < vec2_distance(chosen.at, near->at))
            chosen = other;
    }
    return chosen;
}

static Exchange propose(Searcher *searcher, int level, const Spots *spots, int *copies)
{
    const NestLot *lots = searcher->arrangement.problem->lots.items;
    Random *random = &searcher->arrangement.random;
    Exchange exchange = {0};
    for (int left = random_below(random, MOST_EXCHANGED + 1); left && spots->count; left--) {
        const Spot *first = exchange.out_count ? exchange.out : NULL;
        Spot spot = spot_near(random, spots, first);
        if (lots[spot.lot].level == level && !(first && first->copy == spot.copy)) {
            exchange.out[exchange.out_count++] = spot;
            exchange.gain_mm2 -= lots[spot.lot].area_mm2;
        }
    }
    for (int left = 1 + random_below(random, MOST_EXCHANGED); left; left--) {
        int lot = missing_lot(searcher, level, copies);
        if (lot >= 0) {
            copies[lot]++;
            exchange.in[exchange.in_count++] = lot;
            exchange.gain_mm2 += lots[lot].area_mm2;
        }
    }
    for (int i = 0; i < exchange.in_count; i++)
        copies[exchange.in[i]]--;
    return exchange;
}

static Exchange choose_exchange(Searcher *searcher, int level, const Spots *spots, int *copies)
{
    Arrangement *arrangement = &searcher->arrangement;
    double part_mm2 =
        arrangement->problem->usable_mm2 / (double)(searcher->current.spots.count + 1);
    double least_mm2 = HEAT * part_mm2 * log(1 - random_between(&arrangement->random, 0, 1));
    Exchange chosen = {.gain_mm2 = INFINITY};
    for (int i = 0, found = 0; i < PROPOSAL_TRIES && found < PROPOSALS; i++) {
        Exchange exchange = propose(searcher, level, spots, copies);
        if (exchange.gain_mm2 > least_mm2) {
            found++;
            chosen = exchange.gain_mm2 < chosen.gain_mm2 ? exchange : chosen;
        }
    }
    return chosen;
}

static bool push_in(Arrangement *arrangement, int lot, int64_t copy, size_t member)
{
    int form = arrangement->problem->lots.items[lot].forms.items[member];
    Spot spot = {.form = form, .lot = lot, .copy = copy};
    bool fits = place_least_overlap(arrangement, &spot, PLACE_TRIES);
    if (fits)
        arrangement_add(arrangement, spot);
    return fits;
}

static bool begin_exchange(Searcher *searcher)
{
    Arrangement *arrangement = &searcher->arrangement;
    Filling *state = &searcher->filling;
    Spots spots = {0};
    int *copies = spots_count_copies(&searcher->current.spots, arrangement->problem);
    state->level = choose_level(searcher, copies);
    take_levels(arrangement->problem, &searcher->current, state->level, &spots);
    Exchange exchange = choose_exchange(searcher, state->level, &spots, copies);
    for (int i = 0; i < exchange.out_count; i++)
        spots_remove_copy(&spots, exchange.out[i].copy);
    arrangement_load(arrangement, &spots);
    ARRAY_FREE(&spots);
    free(copies);
    for (int i = 0; i < exchange.in_count; i++) {
        int lot = exchange.in[i];
        int64_t copy = searcher->next_copy++;
        for (size_t k = 0; k < arrangement->problem->lots.items[lot].forms.count; k++)
            if (!push_in(arrangement, lot, copy, k))
                return false;
    }
    separation_begin(&searcher->separation, arrangement, EXCHANGE_PATIENCE);
    return exchange.in_count > 0;
}

static bool begin_adding(Searcher *searcher)
{
    Arrangement *arrangement = &searcher->arrangement;
    const NestLot *lots = arrangement->problem->lots.items;
    Filling *state = &searcher->filling;
    int *copies = spots_count_copies(&searcher->best.spots, arrangement->problem);
    state->level = choose_level(searcher, copies);
    Growth *growth = &state->growths[state->level];
    if (!growth->members_in) {
        take_levels(arrangement->problem, &searcher->best, state->level, &growth->spots);
        int a = missing_lot(searcher, state->level, copies);
        int b = missing_lot(searcher, state->level, copies);
        growth->lot = lots[a].area_mm2 < lots[b].area_mm2 ? a : b;
        growth->copy = searcher->next_copy++;
        growth->failures = 0;
    }
    free(copies);
    arrangement_load(arrangement, &growth->spots);
    if (!push_in(arrangement, growth->lot, growth->copy, growth->members_in)) {
        growth->members_in = 0;
        return false;
    }
    separation_begin(&searcher->separation, arrangement, ADDING_PATIENCE);
    return true;
}

static FillingWay way_that_is_due(const Searcher *searcher)
{
    const Filling *state = &searcher->filling;
    const double *won = state->won_mm2, *work = state->work;
    /* Where all bundles are alike, an exchange wins nothing. */
    double exchanging = won[WAY_EXCHANGE] / (work[WAY_EXCHANGE] + 1);
    double adding = won[WAY_ADD] / (work[WAY_ADD] + 1);
    double share = searcher->arrangement.problem->lots.count == 1 ? 1
                   : exchanging + adding > 0                      ? adding / (exchanging + adding)
                                                                  : 0.5;
    share = clamp(share, LEAST_WORK_SHARE, 1 - LEAST_WORK_SHARE);
    return work[WAY_ADD] <= share * (work[WAY_ADD] + work[WAY_EXCHANGE]) ? WAY_ADD : WAY_EXCHANGE;
}

static bool begin(Searcher *searcher)
{
    Filling *state = &searcher->filling;
    double work = (double)(searcher->arrangement.crowd.work - state->began_work);
    for (int way = 0; way < FILLING_WAYS; way++) {
        state->work[way] *= exp(-work / MEMORY_WORK);
        state->won_mm2[way] *= exp(-work / MEMORY_WORK);
    }
    state->work[state->way] += work;
    state->began_work = searcher->arrangement.crowd.work;
    state->way = way_that_is_due(searcher);
    return state->way == WAY_ADD ? begin_adding(searcher) : begin_exchange(searcher);
}

/* Returns whether the bundle is now whole. */
static bool end_adding(Searcher *searcher, bool separated)
{
    Growth *growth = &searcher->filling.growths[searcher->filling.level];
    size_t members = searcher->arrangement.problem->lots.items[growth->lot].forms.count;
    if (separated)
        spots_assign(&growth->spots, &searcher->arrangement.spots);
    bool whole = separated && ++growth->members_in == members;
    if (whole || (!separated && ++growth->failures > FAILURES_FOR_PART * (int)members))
        growth->members_in = 0;
    return whole;
}

static void end(Searcher *searcher, bool separated)
{
    Filling *state = &searcher->filling;
    if (!(state->way == WAY_ADD ? end_adding(searcher, separated) : separated))
        return;
    double before_mm2 = searcher->best.level_mm2.items[state->level];
    goal_fill_gaps(searcher, state->level + 1, GAP_TRIES);
    searcher_keep(searcher);
    state->won_mm2[state->way] +=
        fmax(searcher->best.level_mm2.items[state->level] - before_mm2, 0);
}

const NestGoal most_area_goal = {begin, end};
