/* Runs a searcher on each core, in steps of equal work. After each step they share the best
 * layout. Time decides only how many steps there are, so their count repeats a layout. */
#include "plan/nest/free_nest.h"

#include "base/parallel.h"
#include "plan/nest/bare_sheet.h"
#include "plan/nest/searcher.h"

/* Tests of two tiles in one step: about a hundredth of a second. */
enum { STEP_WORK = 500 * 1000 };

typedef struct {
    const FreeNestRequest *request;
    NestProblem problem;
    Searcher *searchers;
    int count;
    Nesting best;
} Search;

static void open_searcher(void *context, size_t index)
{
    Search *search = context;
    Random seeds = {search->request->seed * MOST_NEST_SEARCHERS + index};
    searcher_open(&search->searchers[index], &search->problem, random_bits(&seeds));
}

static void step_searcher(void *context, size_t index)
{
    searcher_work(&((Search *)context)->searchers[index], STEP_WORK);
}

/* Returns whether the best layout is a new one. */
static bool share_best(Search *search)
{
    const Searcher *leader = search->searchers;
    for (int i = 1; i < search->count; i++)
        if (nesting_better(&search->searchers[i].best, &leader->best))
            leader = &search->searchers[i];
    for (int i = 0; i < search->count; i++)
        if (nesting_better(&leader->best, &search->searchers[i].best))
            searcher_adopt(&search->searchers[i], leader);
    bool improved = nesting_better(&leader->best, &search->best);
    if (improved)
        nesting_assign(&search->best, &leader->best);
    return improved;
}

static void describe(const Search *search, NestResult *result)
{
    const FreeNestRequest *request = search->request;
    const Spots *spots = &search->best.spots;
    result->places.count = 0;
    result->area_mm2 = 0;
    double right_mm = -INFINITY;
    for (size_t i = 0; i < spots->count; i++) {
        const Spot *spot = &spots->items[i];
        const NestForm *form = &search->problem.forms.items[spot->form];
        Vec2 shift_mm = vec2_sub(spot->at, vec2_rotate(form->centre, spot->turn_rad));
        ARRAY_PUSH(&result->places, (NestPlace){spot->form, spot->lot, spot->turn_rad, shift_mm});
        result->area_mm2 += form->area_mm2;
        const Points *outer = &request->shapes.items[spot->form].patch.outer;
        Vec2 along_x = vec2_heading(-spot->turn_rad);
        for (size_t k = 0; k < outer->count; k++)
            right_mm = fmax(right_mm, shift_mm.x + vec2_dot(outer->items[k], along_x));
    }
    result->length_mm = spots->count ? right_mm - patches_bounds(request->sheet).min.x : 0;
    double wanted = 0;
    for (size_t i = 0; i < request->bundles.count; i++)
        wanted +=
            (double)request->bundles.items[i].most * (double)request->bundles.items[i].shapes.count;
    result->all_placed = (double)spots->count == wanted;
}

static bool all_are_done(const Search *search)
{
    for (int i = 0; i < search->count; i++)
        if (!searcher_is_done(&search->searchers[i]))
            return false;
    return true;
}

static void run(Search *search, double began_s, NestResult *result)
{
    const FreeNestRequest *request = search->request;
    for (;; result->steps++) {
        bool improved = share_best(search);
        if (improved)
            describe(search, result);
        double share_done = request->steps ? (double)result->steps / request->steps
                                           : (clock_now_s(request->clock) - began_s) /
                                                 fmax(request->search_s, 1e-9);
        bool shown = request->watch && result->places.count;
        if (shown && !request->watch(request->watch_context, result, improved, fmin(share_done, 1)))
            return;
        if (share_done >= 1 || all_are_done(search))
            return;
        parallel_for((size_t)search->count, step_searcher, search);
    }
}

bool free_nest(const FreeNestRequest *request, NestResult *result, Error *error)
{
    double began_s = clock_now_s(request->clock);
    Search search = {.request = request,
                     .count = request->searchers ? request->searchers : (int)parallel_threads()};
    *result = (NestResult){.searchers = search.count};
    bool ok = nest_problem_make(request, &search.problem, error);
    if (ok) {
        bare_sheet_sort_out(request, &search.problem, &result->unfit);
        search.searchers = NEW(Searcher, (size_t)search.count);
        parallel_for((size_t)search.count, open_searcher, &search);
        result->steps = 1; /* the first layout */
        run(&search, began_s, result);
        for (int i = 0; i < search.count; i++)
            searcher_free(&search.searchers[i]);
        free(search.searchers);
    }
    nesting_free(&search.best);
    nest_problem_free(&search.problem);
    return ok && (result->places.count ||
                  FAIL(error, "Use a larger sheet, or check the parts' sizes and their angles.",
                       "no part or complete set fits on the sheet"));
}

void nest_result_free(NestResult *result)
{
    ARRAY_FREE(&result->places);
    ARRAY_FREE(&result->unfit);
}
