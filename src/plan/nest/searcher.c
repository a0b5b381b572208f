#include "plan/nest/searcher.h"

#include "plan/nest/goals.h"

enum { DEAD_ENDS = 200 };

static void nesting_take(Nesting *nesting, const Searcher *searcher)
{
    const Arrangement *arrangement = &searcher->arrangement;
    const NestProblem *problem = arrangement->problem;
    spots_assign(&nesting->spots, &arrangement->spots);
    nesting->right_mm = arrangement_right_mm(arrangement);
    nesting->level_mm2.count = 0;
    for (int i = 0; i < problem->level_count; i++)
        ARRAY_PUSH(&nesting->level_mm2, 0);
    for (size_t i = 0; i < nesting->spots.count; i++) {
        const Spot *spot = &nesting->spots.items[i];
        nesting->level_mm2.items[problem->lots.items[spot->lot].level] +=
            spot_form(arrangement, spot)->area_mm2;
    }
    size_t wanted = 0;
    for (size_t i = 0; i < problem->lots.count; i++)
        wanted += (size_t)problem->lots.items[i].most * problem->lots.items[i].forms.count;
    nesting->complete = nesting->spots.count == wanted;
}

/* The first priority of which they hold different areas, or the count of priorities. */
static size_t first_difference(const Nesting *a, const Nesting *b)
{
    size_t i = 0;
    while (i < b->level_mm2.count && fabs(a->level_mm2.items[i] - b->level_mm2.items[i]) <=
                                         SAME_AREA_SHARE * a->level_mm2.items[i])
        i++;
    return i;
}

bool nesting_better(const Nesting *a, const Nesting *b)
{
    size_t i = first_difference(a, b);
    if (i < b->level_mm2.count)
        return a->level_mm2.items[i] > b->level_mm2.items[i];
    return !b->level_mm2.count || (a->complete && a->right_mm < b->right_mm);
}

void nesting_assign(Nesting *to, const Nesting *from)
{
    spots_assign(&to->spots, &from->spots);
    to->level_mm2.count = 0;
    for (size_t i = 0; i < from->level_mm2.count; i++)
        ARRAY_PUSH(&to->level_mm2, from->level_mm2.items[i]);
    to->right_mm = from->right_mm;
    to->complete = from->complete;
}

void nesting_free(Nesting *nesting)
{
    ARRAY_FREE(&nesting->spots);
    ARRAY_FREE(&nesting->level_mm2);
}

/* A set that is partly in goes on, unless it would now win nothing. */
static void set_best(Searcher *searcher, const Nesting *best)
{
    for (size_t i = first_difference(best, &searcher->best); i < best->level_mm2.count; i++)
        searcher->filling.growths[i].members_in = 0;
    nesting_assign(&searcher->best, best);
}

void searcher_keep(Searcher *searcher)
{
    nesting_take(&searcher->current, searcher);
    if (nesting_better(&searcher->current, &searcher->best))
        set_best(searcher, &searcher->current);
}

void searcher_open(Searcher *searcher, const NestProblem *problem, uint64_t seed)
{
    *searcher = (Searcher){.filling.growths = NEW(Growth, (size_t)problem->level_count)};
    arrangement_open(&searcher->arrangement, problem, seed);
    goal_first_layout(searcher);
}

void searcher_free(Searcher *searcher)
{
    arrangement_free(&searcher->arrangement);
    separation_free(&searcher->separation);
    nesting_free(&searcher->best);
    nesting_free(&searcher->current);
    for (int i = 0; i < searcher->arrangement.problem->level_count; i++)
        ARRAY_FREE(&searcher->filling.growths[i].spots);
    free(searcher->filling.growths);
    ARRAY_FREE(&searcher->shortening.closest);
}

bool searcher_is_done(const Searcher *searcher)
{
    return searcher->best.complete &&
           (searcher->dead_ends > DEAD_ENDS || !searcher->best.spots.count);
}

void searcher_work(Searcher *searcher, uint64_t work)
{
    Crowd *crowd = &searcher->arrangement.crowd;
    for (uint64_t end = crowd->work + work; crowd->work < end && !searcher_is_done(searcher);) {
        const NestGoal *goal = searcher->best.complete ? &least_length_goal : &most_area_goal;
        crowd->work++;
        if (!searcher->busy) {
            searcher->busy = goal->begin(searcher);
            searcher->dead_ends = searcher->busy ? 0 : searcher->dead_ends + 1;
            continue;
        }
        SeparationState state = separation_sweep(&searcher->separation, &searcher->arrangement);
        searcher->busy = state == SEPARATION_GOING;
        if (!searcher->busy)
            goal->end(searcher, state == SEPARATION_DONE);
    }
}

void searcher_adopt(Searcher *searcher, const Searcher *leader)
{
    bool was_complete = searcher->best.complete;
    set_best(searcher, &leader->best);
    nesting_assign(&searcher->current, &leader->best);
    if (leader->next_copy > searcher->next_copy)
        searcher->next_copy = leader->next_copy;
    /* An attempt at a still shorter layout goes on. */
    if (!was_complete || searcher->arrangement.right_mm >= leader->best.right_mm) {
        searcher->busy = false;
        searcher->shortening.attempt = ATTEMPT_LONG;
    }
}
