#include "job/cut/drawn_search.h"

typedef struct {
    const JobRequest *request;
    const DrawnLayout *layout;
    double usable_mm2;
    bool seen, abandoned;
} SearchView;

static void add_parts(const LayoutSoFar *so_far, Patches *parts)
{
    const DrawnLayout *layout = so_far->context;
    for (size_t i = 0; i < layout->nested.places.count; i++)
        ARRAY_PUSH(parts, drawn_layout_patch(layout, i));
}

static bool show(void *context, const NestResult *best, bool improved, double share_done)
{
    SearchView *view = context;
    const JobRequest *request = view->request;
    progress_report(request->progress, "nesting", share_done);
    if (!request->watch)
        return true;
    DrawnLayout layout = *view->layout; /* it borrows everything */
    layout.nested = *best;
    double search_s = request->settings->cut.steps[0] ? 0 : request->settings->cut.search_s;
    LayoutSoFar so_far = {.improved = improved || !view->seen,
                          .part_count = best->places.count,
                          .used_share = best->area_mm2 / view->usable_mm2,
                          .length_mm = best->all_placed ? best->length_mm : 0,
                          .share_done = share_done,
                          .seconds_left = (1 - share_done) * search_s,
                          .add_parts = add_parts,
                          .context = &layout};
    view->seen = true;
    SearchAnswer answer = request->watch->see(request->watch->context, &so_far);
    view->abandoned = answer == SEARCH_ABANDON;
    return answer == SEARCH_GO_ON;
}

static bool refuse_empty(const DrawnLayout *layout, const Patches *sheet, Error *error)
{
    Box box = patches_bounds(sheet);
    Vec2 sheet_mm = vec2_sub(box.max, box.min);
    for (size_t k = 0; k < layout->kinds.count; k++) {
        const DrawnKind *kind = &layout->kinds.items[k];
        box = points_bounds(&kind->shape.patch.outer);
        if (kind->fits_nowhere)
            return FAIL(error,
                        "Check the drawing's unit with \"panto parts\". Then check the part's "
                        "angles and cut.margin_mm, or use a larger sheet.",
                        "%s (%.1f x %.1f mm) fits nowhere on the sheet (%.0f x %.0f mm)",
                        kind->name, box.max.x - box.min.x, box.max.y - box.min.y, sheet_mm.x,
                        sheet_mm.y);
    }
    for (size_t b = 0; b < layout->bundles.count; b++)
        if (layout->bundles.items[b].is_set && layout->bundles.items[b].nest.most)
            return FAIL(
                error, "Use a larger sheet. To cut the parts that do fit, set their per_set to 0.",
                "not one whole set fits on the sheet (%.0f x %.0f mm)", sheet_mm.x, sheet_mm.y);
    return FAIL(error, "Use a larger sheet, or check the parts' counts, shares and angles.",
                "not one part or pair fits on the sheet (%.0f x %.0f mm)", sheet_mm.x, sheet_mm.y);
}

bool drawn_search(const JobRequest *request, const Patches *sheet, DrawnLayout *layout,
                  Error *error)
{
    const Settings *settings = request->settings;
    if (settings->cut.steps[1] > MOST_NEST_SEARCHERS)
        return FAIL_USAGE(error, "Copy cut.steps from the summary of the layout.",
                          "cut.steps asks for %d searchers, and there are at most %d",
                          settings->cut.steps[1], MOST_NEST_SEARCHERS);
    SearchView view = {request, layout, .usable_mm2 = patches_area(sheet)};
    FreeNestRequest nesting = {.sheet = sheet,
                               .kerf_mm = settings->cut.kerf_mm,
                               .margin_mm = settings->cut.margin_mm,
                               .search_s = settings->cut.search_s,
                               .seed = (uint64_t)settings->cut.seed,
                               .steps = settings->cut.steps[0],
                               .searchers = settings->cut.steps[1],
                               .watch = show,
                               .watch_context = &view};
    for (size_t i = 0; i < layout->kinds.count; i++)
        ARRAY_PUSH(&nesting.shapes, layout->kinds.items[i].shape);
    for (size_t i = 0; i < layout->bundles.count; i++)
        ARRAY_PUSH(&nesting.bundles, layout->bundles.items[i].nest);
    progress_report(request->progress, "nesting", 0);
    bool ok = free_nest(&nesting, &layout->nested, error);
    if (view.abandoned) {
        ok = FAIL(error, "Plan the job again.", "the search for a layout was stopped");
    } else if (layout->nested.steps > 0) { /* a refusal before the first step keeps its own words */
        for (size_t i = 0; i < layout->nested.unfit.count; i++)
            layout->kinds.items[layout->nested.unfit.items[i]].fits_nowhere = true;
        ok = ok || refuse_empty(layout, sheet, error);
    }
    ARRAY_FREE(&nesting.shapes);
    ARRAY_FREE(&nesting.bundles);
    return ok;
}
