/* Not all parts fit, so some are exchanged for others of more area, and all are moved apart. */
#include "plan/nest/goals.h"
#include "plan/nest/place.h"

static const int AREA_PATIENCE = 40;
static const int PLACE_TRIES = 3;
static const int GAP_TRIES = 2;
static const int PROPOSALS = 6;
static const double HEAT = 0.1;

/* Early priorities get most of the search. -1 when nothing is missing. */
static int choose_level(Searcher *searcher, const int *copies)
{
    const NestProblem *problem = searcher->arrangement.problem;
    int chosen = -1;
    for (int level = 0; level < problem->level_count; level++) {
        bool missing = false;
        for (size_t i = 0; i < problem->lots.count; i++)
            missing |= problem->lots.items[i].level == level && copies[i] < searcher->most.items[i];
        if (missing && (chosen < 0 || random_below(&searcher->arrangement.random, 2)))
            chosen = level;
    }
    return chosen;
}

typedef struct {
    int out[2], out_count; /* spots */
    int in[3], in_count;   /* lots */
    double gain_mm2;
} Exchange;

static int missing_lot(Searcher *searcher, const int *copies)
{
    const NestProblem *problem = searcher->arrangement.problem;
    int chosen = -1, seen = 0;
    for (int i = 0; i < (int)problem->lots.count; i++)
        if (problem->lots.items[i].level == searcher->level &&
            copies[i] < searcher->most.items[i] &&
            !random_below(&searcher->arrangement.random, ++seen))
            chosen = i;
    return chosen;
}

static Exchange propose(Searcher *searcher, const Spots *spots, int *copies)
{
    const NestLot *lots = searcher->arrangement.problem->lots.items;
    Random *random = &searcher->arrangement.random;
    Exchange exchange = {0};
    for (int wanted = random_below(random, 3), i = 0; i < wanted && spots->count; i++) {
        int pick = random_below(random, (int)spots->count);
        for (int k = 0; i && k < 4; k++) {
            int other = random_below(random, (int)spots->count);
            Vec2 first = spots->items[exchange.out[0]].at;
            if (exchange.out_count && other != exchange.out[0] &&
                vec2_distance(spots->items[other].at, first) <
                    vec2_distance(spots->items[pick].at, first))
                pick = other;
        }
        const Spot *spot = &spots->items[pick];
        if (lots[spot->lot].level != searcher->level ||
            (exchange.out_count && spots->items[exchange.out[0]].copy == spot->copy))
            continue;
        exchange.out[exchange.out_count++] = pick;
        exchange.gain_mm2 -= lots[spot->lot].area_mm2;
    }
    for (int wanted = 1 + random_below(random, 2), i = 0; i < wanted; i++) {
        int lot = missing_lot(searcher, copies);
        if (lot < 0)
            break;
        copies[lot]++;
        exchange.in[exchange.in_count++] = lot;
        exchange.gain_mm2 += lots[lot].area_mm2;
    }
    for (int i = 0; i < exchange.in_count; i++)
        copies[exchange.in[i]]--;
    return exchange;
}

static bool begin(Searcher *searcher)
{
    Arrangement *arrangement = &searcher->arrangement;
    const NestProblem *problem = arrangement->problem;
    Spots *spots = &searcher->closest;
    int *copies = spots_count_copies(&searcher->current.spots, problem);
    searcher->level = choose_level(searcher, copies);
    spots->count = 0;
    for (size_t i = 0; i < searcher->current.spots.count; i++)
        if (problem->lots.items[searcher->current.spots.items[i].lot].level <= searcher->level)
            ARRAY_PUSH(spots, searcher->current.spots.items[i]);
    double part_mm2 = problem->usable_mm2 / (double)(searcher->current.spots.count + 1);
    double least_mm2 = HEAT * part_mm2 * log(1 - random_between(&arrangement->random, 0, 1));
    Exchange exchange = {.gain_mm2 = INFINITY};
    for (int i = 0, found = 0; i < 20 * PROPOSALS && found < PROPOSALS; i++) {
        Exchange other = propose(searcher, spots, copies);
        if (other.gain_mm2 <= least_mm2)
            continue;
        found++;
        if (other.gain_mm2 < exchange.gain_mm2)
            exchange = other;
    }
    free(copies);
    int gone[2] = {-1, -1};
    for (int i = 0; i < exchange.out_count; i++)
        gone[i] = spots->items[exchange.out[i]].copy;
    spots_remove_copy(spots, gone[0]);
    spots_remove_copy(spots, gone[1]);
    arrangement_load(arrangement, spots);
    for (int i = 0; i < exchange.in_count; i++) {
        const Ints *forms = problem->lots.items[exchange.in[i]].forms;
        int copy = searcher->next_copy++;
        for (size_t k = 0; k < forms->count; k++) {
            Spot spot = {.form = forms->items[k], .lot = exchange.in[i], .copy = copy};
            if (!place_least_overlap(arrangement, &spot, PLACE_TRIES))
                return false;
            arrangement_add(arrangement, spot);
        }
    }
    separation_begin(&searcher->separation, arrangement, AREA_PATIENCE);
    return exchange.in_count > 0;
}

static void end(Searcher *searcher, bool separated)
{
    if (!separated)
        return;
    goal_fill_gaps(searcher, searcher->level + 1, GAP_TRIES);
    nesting_take(&searcher->current, searcher);
    if (nesting_better(&searcher->current, &searcher->best))
        nesting_assign(&searcher->best, &searcher->current);
}

const NestGoal most_area_goal = {begin, end};
