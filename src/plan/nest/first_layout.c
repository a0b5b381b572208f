/* A layout without any search: by priority, the largest part first, each as far left as it goes. */
#include "plan/nest/goals.h"
#include "plan/nest/place.h"

/* Searches for a place, over all parts: about a tenth of a second. */
static const int ALL_TRIES = 2000;
enum { LEAST_TRIES = 6, MOST_TRIES = 60, MOST_LAID_TWICE = 2000 };

typedef struct {
    Spot spot;
    int level;
    double size_mm;
} Waiting;

typedef ARRAY(Waiting) WaitingParts;

int *spots_count_copies(const Spots *spots, const NestProblem *problem)
{
    int *copies = NEW(int, problem->lots.count);
    for (size_t i = 0; i < spots->count; i++)
        copies[spots->items[i].lot]++;
    for (size_t i = 0; i < problem->lots.count; i++)
        copies[i] /= (int)problem->lots.items[i].forms.count;
    return copies;
}

static int by_turn(const void *a, const void *b)
{
    const Waiting *first = a, *second = b;
    if (first->level != second->level)
        return first->level - second->level;
    if (first->size_mm != second->size_mm)
        return first->size_mm > second->size_mm ? -1 : 1;
    if (first->spot.copy != second->spot.copy)
        return first->spot.copy < second->spot.copy ? -1 : 1;
    return first->spot.form - second->spot.form;
}

/* `last_copy` gets the number of each lot's last copy. Those of one lot are numbered in a row. */
static WaitingParts parts_waiting(Searcher *searcher, int first_level, int64_t *last_copy)
{
    const NestProblem *problem = searcher->arrangement.problem;
    int *copies = spots_count_copies(&searcher->arrangement.spots, problem);
    WaitingParts waiting = {0};
    for (int l = 0; l < (int)problem->lots.count; l++) {
        const NestLot *lot = &problem->lots.items[l];
        for (int i = copies[l]; lot->level >= first_level && i < lot->most; i++) {
            last_copy[l] = searcher->next_copy++;
            for (size_t k = 0; k < lot->forms.count; k++) {
                Spot spot = {.form = lot->forms.items[k], .lot = l, .copy = last_copy[l]};
                ARRAY_PUSH(&waiting,
                           (Waiting){spot, lot->level, problem->forms.items[spot.form].size_mm});
            }
        }
    }
    free(copies);
    searcher->arrangement.crowd.work += 4 * waiting.count;
    if (waiting.count)
        qsort(waiting.items, waiting.count, sizeof(Waiting), by_turn);
    return waiting;
}

/* Takes away the lot's last copies, up to the first that leaves a gap. False when none does. */
static bool give_up_copy(Arrangement *arrangement, const Spot *wanting, int64_t *last_copy)
{
    size_t before = arrangement->spots.count;
    for (; *last_copy >= wanting->copy && arrangement->spots.count == before; --*last_copy)
        for (int part = (int)before - 1; part >= 0; part--)
            if (arrangement->spots.items[part].copy == *last_copy)
                arrangement_remove(arrangement, part);
    return *last_copy >= wanting->copy;
}

void goal_fill_gaps(Searcher *searcher, int first_level, int tries)
{
    Arrangement *arrangement = &searcher->arrangement;
    int64_t *last_copy = NEW(int64_t, arrangement->problem->lots.count);
    WaitingParts waiting = parts_waiting(searcher, first_level, last_copy);
    for (size_t i = 0; i < waiting.count; i++) {
        Spot spot = waiting.items[i].spot;
        bool wanted = spot.copy <= last_copy[spot.lot];
        while (wanted && !place_leftmost(arrangement, &spot, tries))
            wanted = give_up_copy(arrangement, &spot, &last_copy[spot.lot]);
        if (wanted)
            arrangement_add(arrangement, spot);
    }
    ARRAY_FREE(&waiting);
    free(last_copy);
}

void goal_first_layout(Searcher *searcher)
{
    const NestProblem *problem = searcher->arrangement.problem;
    double parts = 1;
    for (size_t i = 0; i < problem->lots.count; i++)
        parts += problem->lots.items[i].most * (double)problem->lots.items[i].forms.count;
    /* Parts that may turn often lie better in square rows, so they are laid both ways. */
    bool any_turns = false;
    for (size_t i = 0; i < problem->forms.count; i++)
        for (size_t k = 0; k < problem->forms.items[i].stances.count; k++)
            any_turns |= stance_turns(&problem->forms.items[i].stances.items[k]);
    for (int square = any_turns && parts < MOST_LAID_TWICE; square >= 0; square--) {
        searcher->arrangement.stances_only = square;
        arrangement_load(&searcher->arrangement, &(Spots){0});
        goal_fill_gaps(searcher, 0, (int)clamp(ALL_TRIES / parts, LEAST_TRIES, MOST_TRIES));
        searcher_keep(searcher);
    }
    nesting_assign(&searcher->current, &searcher->best);
}
