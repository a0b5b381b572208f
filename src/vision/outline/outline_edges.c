#include "vision/outline/outline_edges.h"

#include "base/parallel.h"
#include "geometry/simplify.h"
#include "vision/edge/edge_fit.h"
#include "vision/edge/edge_foot.h"
#include "vision/edge/edge_measure.h"
#include "vision/edge/edge_place.h"
#include "vision/edge/edge_survey.h"
#include "vision/edge/edge_wall.h"
#include "vision/finish/edge_finish.h"
#include "vision/finish/edge_hidden.h"
#include "vision/outline/netting.h"

#define SPACING_MM 0.37
#define SIMPLIFY_MM 0.002
/* Sites lie about that far apart, within these limits, and no closer than the blur makes useful. */
#define LEAST_SPACING_PX 2.0
#define GREATEST_SPACING_PX 6.0
#define SPACING_SIGMAS 1.5
/* The rough ring is out by up to this share of a cell and of the blur. */
#define ROUGH_ERROR 0.6
enum { PLACES_NAMED = 3 };
/* Over this many sites, a wall's width changes by a few hundredths of a pixel. */
enum { DROP_STRIDE = 4 };

typedef struct {
    Points finished;
    Doubts doubts;
    double bridged_mm, unclear_mm;
    Vec2 unclear_place;
} RingResult;

typedef struct {
    size_t ring, first, count;
} StretchWork;

typedef struct {
    EdgeMeter meter;
    const Shake *shake;
    Netting netting;
    bool bare;
    ARRAY(EdgeRing) rings;
    RingResult *results;
    ARRAY(StretchWork) stretches;
} Work;

static void add_stretches(Work *work, size_t ring)
{
    size_t sites = work->rings.items[ring].sites.count;
    size_t parts = (sites + EDGE_STRETCH_SITES - 1) / EDGE_STRETCH_SITES;
    for (size_t part = 0; part < parts; part++) {
        size_t first = sites * part / parts, end = sites * (part + 1) / parts;
        ARRAY_PUSH(&work->stretches, (StretchWork){ring, first, end - first});
    }
}

static bool is_hole(const Work *work, size_t ring)
{
    return ring && work->rings.items[ring - 1].patch == work->rings.items[ring].patch;
}

static EdgeSite *sites_of(const Work *work, StretchWork stretch)
{
    return work->rings.items[stretch.ring].sites.items + stretch.first;
}

static void look_behind(const Work *work, EdgeSite *sites, size_t count)
{
    const EdgeMeter *meter = &work->meter;
    double wall_px = 0;
    for (size_t i = 0; i < count; i++) {
        sites[i].wall_px = edge_wall_px(sites[i].drop_px, sites[i].to_light);
        wall_px = fmax(wall_px, sites[i].wall_px);
        sites[i].has_behind = table_has_empty(meter->view);
        sites[i].behind_shift = drift_at(&work->shake->netting, sites[i].at_px);
    }
    netting_find_twins(&work->netting, meter->view,
                       edge_fit_reach_px(meter->blur_px, meter->search_px) + wall_px, sites, count);
}

static void prepare_stretch(void *context, size_t index)
{
    const Work *work = context;
    StretchWork stretch = work->stretches.items[index];
    EdgeSite *sites = sites_of(work, stretch);
    for (size_t i = 0; i < stretch.count; i++)
        sites[i].drop_px = i % DROP_STRIDE ? sites[i - 1].drop_px
                                           : edge_wall_drop_px(work->meter.view, sites[i].at_px);
    look_behind(work, sites, stretch.count);
}

static void measure_stretch(void *context, size_t index)
{
    const Work *work = context;
    StretchWork stretch = work->stretches.items[index];
    edge_measure_stretch(&work->meter, &work->rings.items[stretch.ring], stretch.first,
                         stretch.count);
}

static void remeasure_stretch(void *context, size_t index)
{
    const Work *work = context;
    StretchWork stretch = work->stretches.items[index];
    look_behind(work, sites_of(work, stretch), stretch.count);
    measure_stretch(context, index);
}

/* Does the whole patch when it is given the outer ring. */
static void move_patch_to_feet(void *context, size_t first)
{
    const Work *work = context;
    EdgeRing *rings = work->rings.items;
    if (is_hole(work, first))
        return;
    size_t end = first + 1;
    while (end < work->rings.count && is_hole(work, end))
        end++;
    edge_move_to_feet(&work->meter, rings + first, end - first);
}

static void remeasure_lit_walls(Work *work)
{
    work->stretches.count = 0;
    for (size_t i = 0; i < work->rings.count; i++)
        if (work->rings.items[i].wanders) {
            edge_ring_move_sites(&work->rings.items[i]);
            add_stretches(work, i);
        }
    parallel_for(work->stretches.count, remeasure_stretch, work);
}

static void tally_doubt(const EdgePoints *points, double spacing_mm, RingResult *result)
{
    for (size_t i = 0, unclear = 0; i < points->count; i++) {
        result->bridged_mm += points->items[i].trusted ? 0 : spacing_mm;
        unclear = points->items[i].measured ? 0 : unclear + 1;
        if ((double)unclear * spacing_mm > result->unclear_mm) {
            result->unclear_mm = (double)unclear * spacing_mm;
            result->unclear_place = points->items[i - unclear / 2].at;
        }
    }
}

static Doubt as_reflection(const EdgePoints *points)
{
    Box box = box_empty();
    for (size_t i = 0; i < points->count; i++)
        box = box_including(box, points->items[i].at);
    return (Doubt){DOUBT_REFLECTION, vec2_mix(box.min, box.max, 0.5),
                   vec2_distance(box.min, box.max)};
}

static void finish_ring(void *context, size_t index)
{
    const Work *work = context;
    const TableView *view = work->meter.view;
    EdgeRing *ring = &work->rings.items[index];
    RingResult *result = &work->results[index];
    edge_ring_place(view, &work->shake->camera, work->meter.blur_px, ring);
    if (work->bare && ring->lacks_wall) {
        ARRAY_PUSH(&result->doubts, as_reflection(&ring->points));
        ring->points.count = 0;
    }
    tally_doubt(&ring->points, ring->spacing_px * view->mm_per_px, result);
    if (ring->points.count >= 3) {
        edge_list_doubts(&ring->points, ring->spacing_px * view->mm_per_px, &result->doubts);
        for (size_t i = 0; i < result->doubts.count && work->bare; i++)
            result->doubts.items[i].kind = DOUBT_FAINT_EDGE;
        Points dense = edge_ring_finish(view, &work->shake->camera, work->meter.blur_px, ring);
        ARRAY_RESERVE(&result->finished, dense.count);
        /* A slit that is kept off on both sides turns inside out, and would cut into its patch. */
        if (!is_hole(work, index) || ring_area(&dense) < 0)
            simplify_ring(&dense, SIMPLIFY_MM, &result->finished);
        ARRAY_FREE(&dense);
    }
    edge_ring_free(ring);
}

static void tally_wide_wall(const TableView *view, const EdgeRing *ring, ExactOutlines *exact)
{
    double length_mm = (double)ring->wide_wall_sites * ring->spacing_px * view->mm_per_px;
    if (length_mm > exact->wide_wall_mm) {
        exact->wide_wall_mm = length_mm;
        exact->wide_wall_place = leather_from_pixel(view, ring->wide_wall_px);
    }
}

static ExactOutlines collect(Work *work)
{
    ExactOutlines exact = {0};
    bool has_outer = false;
    for (size_t i = 0; i < work->rings.count; i++) {
        RingResult *ring = &work->results[i];
        bool is_outer = !is_hole(work, i);
        bool is_ring = ring->finished.count >= 3;
        has_outer = is_outer ? is_ring : has_outer;
        if (!has_outer || !is_ring)
            ARRAY_FREE(&ring->finished);
        else if (is_outer)
            ARRAY_PUSH(&exact.patches, (Patch){.outer = ring->finished});
        else
            ARRAY_PUSH(&ARRAY_LAST(&exact.patches).holes, ring->finished);
        for (size_t k = 0; k < ring->doubts.count; k++)
            ARRAY_PUSH(&exact.doubts, ring->doubts.items[k]);
        ARRAY_FREE(&ring->doubts);
        exact.bridged_mm += ring->bridged_mm;
        tally_wide_wall(work->meter.view, &work->rings.items[i], &exact);
        if (ring->unclear_mm > exact.unclear_mm) {
            exact.unclear_mm = ring->unclear_mm;
            exact.unclear_place = ring->unclear_place;
        }
    }
    return exact;
}

ExactOutlines outline_edges(const TableView *view, const RoughOutlines *found, const Shake *shake,
                            double blur_px)
{
    const Patches *rough = &found->patches;
    Work work = {
        .meter = {.view = view,
                  .behind = table_has_empty(view) ? &view->empty.image : &view->photo.image,

                  .blur_px = blur_px,
                  .search_px = ROUGH_ERROR * (view->cell_px + blur_px)},
        .shake = shake,
        .bare = found->bare,
        .netting = netting_find(view)};
    double spacing_px =
        fmax(clamp(SPACING_MM / view->mm_per_px, LEAST_SPACING_PX, GREATEST_SPACING_PX),
             SPACING_SIGMAS * blur_px);
    for (size_t i = 0; i < rough->count; i++)
        for (size_t ring = 0; ring <= rough->items[i].holes.count; ring++) {
            ARRAY_PUSH(&work.rings,
                       edge_ring_create(patch_ring(&rough->items[i], ring), spacing_px));
            ARRAY_LAST(&work.rings).patch = i;
            add_stretches(&work, work.rings.count - 1);
        }
    work.results = NEW(RingResult, work.rings.count);
    parallel_for(work.stretches.count, prepare_stretch, &work);
    edge_survey(&work.meter, work.rings.items, work.rings.count);
    parallel_for(work.stretches.count, measure_stretch, &work);
    if (view->model.knows_height)
        remeasure_lit_walls(&work);
    else
        parallel_for(work.rings.count, move_patch_to_feet, &work);
    parallel_for(work.rings.count, finish_ring, &work);
    ExactOutlines exact = collect(&work);
    free(work.results);
    ARRAY_FREE(&work.rings);
    ARRAY_FREE(&work.stretches);
    return exact;
}

static int longest_first(const void *first, const void *second)
{
    const Doubt *a = first, *b = second;
    return (a->length_mm < b->length_mm) - (a->length_mm > b->length_mm);
}

void outline_warn_of_hidden(const Doubts *doubts, Text *warning)
{
    Doubts hidden = {0};
    double total_mm = 0;
    for (size_t i = 0; i < doubts->count; i++)
        if (doubts->items[i].kind == DOUBT_HIDDEN_EDGE) {
            ARRAY_PUSH(&hidden, doubts->items[i]);
            total_mm += doubts->items[i].length_mm;
        }
    if (!hidden.count)
        return;
    qsort(hidden.items, hidden.count, sizeof *hidden.items, longest_first);
    text_printf(warning, "Wires hide %.0f mm of edge, so the tip may miss it at", total_mm);
    for (size_t i = 0; i < hidden.count && i < PLACES_NAMED; i++)
        text_printf(warning, "%s X%.0f Y%.0f (%.0f mm)", i ? "," : "", hidden.items[i].at.x,
                    hidden.items[i].at.y, hidden.items[i].length_mm);
    if (hidden.count > PLACES_NAMED)
        text_printf(warning, " and %zu more", hidden.count - PLACES_NAMED);
    text_add(warning, ". Turn the piece so that its edges cross the wires.");
    ARRAY_FREE(&hidden);
}
