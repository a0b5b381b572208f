#include "plan/nest/bare_sheet.h"

#include "base/parallel.h"
#include "plan/nest/place.h"

/* Nearly every shape fits at the first. One that cannot fit costs a few hundredths of a second. */
static const int BARE_SHEET_TRIES = 600;

typedef struct {
    const NestProblem *problem;
    uint64_t seed;
    bool *wanted, *fits; /* one of each for each form */
} Trial;

static bool fits_alone(Arrangement *bare, int form)
{
    Spot spot = {.form = form};
    if (spot_form(bare, &spot)->area_mm2 > (1 + SAME_AREA_SHARE) * bare->problem->usable_mm2 ||
        !place_least_overlap(bare, &spot, BARE_SHEET_TRIES))
        return false;
    Probe probe = arrangement_probe(bare, &spot, -1);
    return bare->collider->loss(&bare->crowd, &probe, INFINITY) == 0;
}

/* The forms are shared out in the same way on any number of cores. */
static void try_share(void *context, size_t share)
{
    Trial *trial = context;
    Arrangement bare;
    arrangement_open(&bare, trial->problem, trial->seed + share);
    for (size_t i = share; i < trial->problem->forms.count; i += MOST_NEST_SEARCHERS)
        trial->fits[i] = trial->wanted[i] && fits_alone(&bare, (int)i);
    arrangement_free(&bare);
}

void bare_sheet_sort_out(const FreeNestRequest *request, NestProblem *problem, Ints *unfit)
{
    size_t count = problem->forms.count;
    Trial trial = {problem, request->seed, NEW(bool, count), NEW(bool, count)};
    for (size_t i = 0; i < problem->lots.count; i++)
        for (size_t k = 0; k < problem->lots.items[i].forms.count; k++)
            trial.wanted[problem->lots.items[i].forms.items[k]] |=
                request->bundles.items[i].most > 0;
    parallel_for(MOST_NEST_SEARCHERS, try_share, &trial);
    for (size_t i = 0; i < count; i++)
        if (trial.wanted[i] && !trial.fits[i])
            ARRAY_PUSH(unfit, (int)i);
    for (NestLot *lot = problem->lots.items; lot < problem->lots.items + problem->lots.count; lot++)
        for (size_t k = 0; k < lot->forms.count; k++)
            lot->most = trial.fits[lot->forms.items[k]] ? lot->most : 0;
    free(trial.wanted);
    free(trial.fits);
}
