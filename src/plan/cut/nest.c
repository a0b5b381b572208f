/* The search for the best scheme: a spread of first guesses from the sheet's orientation, rounds
 * of small changes to the best so far, and last a share-out of the small parts among the gaps.
 * It stops after a number of trials, never after a time, so that every PC finds the same layout. */
#include "plan/cut/nest.h"

#include "base/parallel.h"
#include "base/random.h"
#include "geometry/orientation.h"
#include "plan/cut/nest_fill.h"

enum { ROUND_TRIALS = 32, MOST_ROUNDS = 10, FIRST_ROUNDS = 3, PARENTS = 6, SHARE_OUTS = 4 };

/* Past this many places for parts, fewer rounds are run so that a huge sheet stays quick. */
static const double FULL_SEARCH_PLACES = 120e3;
/* Likewise past this many edges, which every trial visits. So many mean many pieces, and what one
 * scheme gains on one piece it loses on another. */
static const double FULL_SEARCH_EDGES = 2500;

typedef struct {
    Scheme scheme;
    Yield yield;
} Trial;

typedef struct {
    NestRequest request;
    double orientation_rad;
    Random random;
    Trial trials[PARENTS + ROUND_TRIALS]; /* the best so far, then this round's */
    size_t parent_count;
    Filler *fillers;
    size_t filler_count;
} Search;

/* Earlier priorities decide. With `hopeful`, spare gaps count towards the last priority still
 * short of its allowance, which gains the room when small parts move into them. */
static bool yields_more(const NestRequest *request, const Yield *a, const Yield *b, bool hopeful)
{
    const PartKinds *kinds = &request->kinds;
    double lead_mm2 = 0;
    double spare_lead_mm2 = 0;
    for (size_t k = 0; k < kinds->count; k++) {
        double area = part_area(&kinds->items[k]);
        lead_mm2 += ((double)a->placed[k] - (double)b->placed[k]) * area;
        if (k + 1 == kinds->count || kinds->items[k + 1].priority != kinds->items[k].priority) {
            bool is_short = a->placed[k] < part_allowance(&kinds->items[k], request->usable_mm2);
            lead_mm2 += hopeful && is_short ? spare_lead_mm2 : 0;
            if (fabs(lead_mm2) > 1e-6)
                return lead_mm2 > 0;
        }
        spare_lead_mm2 += ((double)a->spare[k] - (double)b->spare[k]) * area;
    }
    return a->height_mm < b->height_mm - 1e-6; /* which leaves the larger remnant */
}

static Scheme first_guess(Search *search, size_t number)
{
    static const double hair = 0.004;
    Random *random = &search->random;
    Scheme scheme = {.turn_rad = search->orientation_rad + (double)(number % 4) * M_PI / 2,
                     .phase = {hair, hair},
                     .spread = number / 4 % 2 ? sqrt(3) : 1,
                     .stagger = number / 4 == 4 ? 0 : 0.5,
                     .focus = {0.5, 0.5},
                     .standing = number / 8 % 2 ? UINT32_MAX : 0};
    if (number < 20)
        return scheme;
    scheme.phase = vec2(random_between(random, 0, 1), random_between(random, 0, 1));
    scheme.from_right = random_below(random, 2);
    scheme.standing = (uint32_t)random_bits(random);
    scheme.clustered = random_below(random, 2);
    if (random_below(random, 2))
        scheme.focus = vec2(random_between(random, 0, 1), random_between(random, -0.5, 0.5));
    if (number >= 40)
        scheme.turn_rad = random_between(random, 0, 2 * M_PI);
    return scheme;
}

static double wrapped(double share)
{
    return share - floor(share);
}

static Scheme changed(Search *search, Scheme scheme)
{
    Random *random = &search->random;
    double size = pow(10, random_between(random, -2.3, -0.5));
    double a = size * random_normal(random);
    double b = size * random_normal(random);
    switch (random_below(random, 10)) {
    case 0:
        scheme.turn_rad += a / 4;
        break;
    case 1:
        scheme.spread = clamp(scheme.spread + a / 2, 1, sqrt(3));
        break;
    case 2:
        scheme.stagger = clamp(scheme.stagger + a, 0, 0.5);
        break;
    case 3:
        scheme.clustered = true;
        scheme.focus = vec2_add(scheme.focus, vec2(a, b));
        break;
    case 4:
        scheme.from_right = !scheme.from_right;
        scheme.standing ^= (uint32_t)random_bits(random);
        break;
    case 5:
    case 6:
        scheme.phase.x = wrapped(scheme.phase.x + a);
        break;
    default:
        scheme.phase = vec2(wrapped(scheme.phase.x + a), wrapped(scheme.phase.y + b));
    }
    return scheme;
}

static void run_trials(void *context, size_t worker)
{
    Search *search = context;
    for (size_t i = worker; i < ROUND_TRIALS; i += search->filler_count) {
        Trial *trial = &search->trials[search->parent_count + i];
        nest_fill(&search->fillers[worker], &trial->scheme);
        trial->yield = search->fillers[worker].yield;
    }
}

static void run_round(Search *search, size_t round)
{
    Trial *trials = search->trials;
    for (size_t i = 0; i < ROUND_TRIALS; i++)
        trials[search->parent_count + i].scheme =
            round < FIRST_ROUNDS ? first_guess(search, round * ROUND_TRIALS + i)
                                 : changed(search, trials[i % PARENTS].scheme);
    parallel_for(search->filler_count, run_trials, search);
    for (size_t place = 0; place < PARENTS; place++) {
        size_t best = place;
        for (size_t i = place + 1; i < search->parent_count + ROUND_TRIALS; i++)
            if (yields_more(&search->request, &trials[i].yield, &trials[best].yield, true))
                best = i;
        Trial winner = trials[best];
        trials[best] = trials[place];
        trials[place] = winner;
    }
    search->parent_count = PARENTS;
}

/* Keeps back as many small parts as there were gaps for, which frees their place in the rows. */
static void share_out(void *context, size_t worker)
{
    Search *search = context;
    Filler *filler = &search->fillers[worker];
    for (size_t i = worker; i < PARENTS; i += search->filler_count) {
        Trial *best = &search->trials[i];
        Trial next = *best;
        for (int attempt = 0; attempt < SHARE_OUTS; attempt++) {
            for (size_t k = 0; k < search->request.kinds.count; k++) {
                double allowed = (double)part_allowance(&search->request.kinds.items[k],
                                                        search->request.usable_mm2);
                double missing = allowed - (double)next.yield.placed[k];
                double held = (double)(next.scheme.held[k] + next.yield.spare[k]) - missing;
                next.scheme.held[k] = (size_t)clamp(held, 0, allowed);
            }
            nest_fill(filler, &next.scheme);
            next.yield = filler->yield;
            if (yields_more(&search->request, &next.yield, &best->yield, false))
                *best = next;
        }
    }
}

void nest_sort_kinds(PartKinds *kinds)
{
    for (size_t i = 1; i < kinds->count; i++) {
        PartKind kind = kinds->items[i];
        size_t at = i;
        for (; at > 0; at--) {
            const PartKind *before = &kinds->items[at - 1];
            if (before->priority < kind.priority ||
                (before->priority == kind.priority && part_area(before) >= part_area(&kind)))
                break;
            kinds->items[at] = *before;
        }
        kinds->items[at] = kind;
    }
}

static bool plan_rounds(const NestRequest *request, size_t *rounds, Error *error)
{
    double places = 0;
    double allowed = 0;
    for (size_t k = 0; k < request->kinds.count; k++) {
        places += request->usable_mm2 / part_area(&request->kinds.items[k]);
        allowed += (double)part_allowance(&request->kinds.items[k], request->usable_mm2);
    }
    if (allowed > LIMIT_PARTS)
        return FAIL(error, "Lower max_share or set a count for the smallest part.",
                    "the shares allow %.0f parts on this sheet, and the limit is %d", allowed,
                    LIMIT_PARTS);
    double edges = 0;
    for (size_t i = 0; i < request->area->count; i++)
        for (size_t ring = 0; ring <= request->area->items[i].holes.count; ring++)
            edges += (double)patch_ring(&request->area->items[i], ring)->count;
    double share = fmin(FULL_SEARCH_PLACES / fmax(places, 1), FULL_SEARCH_EDGES / fmax(edges, 1));
    *rounds = (size_t)clamp(MOST_ROUNDS * share, 1, MOST_ROUNDS);
    return true;
}

static Layout search_layout(Search *search, size_t rounds, const Progress *progress)
{
    for (size_t round = 0; round < rounds; round++) {
        progress_report(progress, "nesting", (double)round / (double)(rounds + 1));
        run_round(search, round);
    }
    parallel_for(search->filler_count, share_out, search);
    const Trial *best = &search->trials[0];
    for (size_t i = 1; i < PARENTS; i++)
        if (yields_more(&search->request, &search->trials[i].yield, &best->yield, false))
            best = &search->trials[i];
    nest_fill(&search->fillers[0], &best->scheme);
    Layout layout = search->fillers[0].layout;
    search->fillers[0].layout = (Layout){0};
    return layout;
}

bool nest(const NestRequest *request, const Progress *progress, Layout *layout, Error *error)
{
    size_t rounds = 0;
    *layout = (Layout){0};
    if (!plan_rounds(request, &rounds, error))
        return false;
    if (request->area->count) {
        Search *search = NEW(Search, 1);
        search->request = *request;
        nest_sort_kinds(&search->request.kinds);
        search->orientation_rad = patches_orientation_rad(request->area);
        search->filler_count = parallel_threads();
        search->fillers = NEW(Filler, search->filler_count);
        for (size_t i = 0; i < search->filler_count; i++)
            search->fillers[i].request = &search->request;
        *layout = search_layout(search, rounds, progress);
        for (size_t i = 0; i < search->filler_count; i++)
            filler_free(&search->fillers[i]);
        free(search->fillers);
        free(search);
    }
    if (layout->parts.count)
        return true;
    layout_free(layout);
    return FAIL(error,
                "Use a larger sheet, or check the parts' sizes and shares and cut.margin_mm.",
                "not one part fits on the sheet's %.0f mm2", request->usable_mm2);
}
