#include "vision/outline/outline_edges.h"

#include "base/parallel.h"
#include "geometry/simplify.h"
#include "vision/edge/edge_finish.h"
#include "vision/edge/edge_fit.h"
#include "vision/edge/edge_measure.h"
#include "vision/edge/edge_place.h"
#include "vision/outline/netting.h"

#define SPACING_MM 0.37
#define SIMPLIFY_MM 0.002

typedef struct {
    EdgeRing edge;
    size_t patch;
    Points finished;
    double bridged_mm, unclear_mm;
    Vec2 unclear_place;
} RingWork;

typedef struct {
    size_t ring, first, count;
} StretchWork;

typedef struct {
    EdgeMeter meter;
    const Shake *shake;
    Netting netting;
    ARRAY(RingWork) rings;
    ARRAY(StretchWork) stretches;
} Work;

static void add_ring(Work *work, const Points *rough, size_t patch, double spacing_px)
{
    EdgeRing edge = edge_ring_create(rough, spacing_px);
    size_t sites = edge.sites.count, parts = (sites + EDGE_STRETCH_SITES - 1) / EDGE_STRETCH_SITES;
    for (size_t part = 0; part < parts; part++) {
        size_t first = sites * part / parts, end = sites * (part + 1) / parts;
        ARRAY_PUSH(&work->stretches, (StretchWork){work->rings.count, first, end - first});
    }
    ARRAY_PUSH(&work->rings, (RingWork){.edge = edge, .patch = patch});
}

static void measure_stretch(void *context, size_t index)
{
    const Work *work = context;
    const EdgeMeter *meter = &work->meter;
    StretchWork stretch = work->stretches.items[index];
    EdgeRing *ring = &work->rings.items[stretch.ring].edge;
    EdgeSite *sites = ring->sites.items + stretch.first;
    for (size_t i = 0; i < stretch.count && table_has_empty(meter->view); i++) {
        sites[i].has_behind = true;
        sites[i].behind_shift = drift_at(&work->shake->netting, sites[i].at_px);
    }
    netting_find_twins(&work->netting, meter->view,
                       edge_fit_reach_px(meter->blur_px, meter->search_px), sites, stretch.count);
    edge_measure_stretch(meter, ring, stretch.first, stretch.count);
}

static void tally_doubt(RingWork *ring, double spacing_mm)
{
    const EdgePoints *points = &ring->edge.points;
    for (size_t i = 0, unclear = 0; i < points->count; i++) {
        ring->bridged_mm += points->items[i].trusted ? 0 : spacing_mm;
        unclear = points->items[i].measured ? 0 : unclear + 1;
        if ((double)unclear * spacing_mm > ring->unclear_mm) {
            ring->unclear_mm = (double)unclear * spacing_mm;
            ring->unclear_place = points->items[i - unclear / 2].at;
        }
    }
}

static void finish_ring(void *context, size_t index)
{
    const Work *work = context;
    const TableView *view = work->meter.view;
    RingWork *ring = &work->rings.items[index];
    edge_ring_place(view, &work->shake->camera, work->meter.blur_px, &ring->edge);
    tally_doubt(ring, ring->edge.spacing_px * view->mm_per_px);
    if (ring->edge.points.count >= 3) {
        double rounding_px = 1.5 * work->meter.blur_px + ring->edge.spacing_px;
        Points dense = edge_ring_finish(view, &ring->edge, rounding_px);
        simplify_ring(&dense, SIMPLIFY_MM, &ring->finished);
        ARRAY_FREE(&dense);
    }
    edge_ring_free(&ring->edge);
}

static ExactOutlines collect(Work *work)
{
    ExactOutlines exact = {0};
    bool has_outer = false;
    for (size_t i = 0; i < work->rings.count; i++) {
        RingWork *ring = &work->rings.items[i];
        bool is_outer = !i || ring[-1].patch != ring->patch, is_ring = ring->finished.count >= 3;
        has_outer = is_outer ? is_ring : has_outer;
        if (!has_outer || !is_ring)
            ARRAY_FREE(&ring->finished);
        else if (is_outer)
            ARRAY_PUSH(&exact.patches, (Patch){.outer = ring->finished});
        else
            ARRAY_PUSH(&ARRAY_LAST(&exact.patches).holes, ring->finished);
        exact.bridged_mm += ring->bridged_mm;
        if (ring->unclear_mm > exact.unclear_mm) {
            exact.unclear_mm = ring->unclear_mm;
            exact.unclear_place = ring->unclear_place;
        }
    }
    return exact;
}

ExactOutlines outline_edges(const TableView *view, const Patches *rough, const Shake *shake,
                            double blur_px)
{
    Work work = {
        .meter = {.view = view,
                  .behind = table_has_empty(view) ? &view->empty.image : &view->photo.image,
                  .exposure = table_exposure(view),
                  .blur_px = blur_px,
                  .search_px = 0.6 * view->cell_px + 0.6 * blur_px},
        .shake = shake,
        .netting = netting_find(view)};
    double spacing_px = fmax(clamp(SPACING_MM / view->mm_per_px, 2, 6), 1.5 * blur_px);
    for (size_t i = 0; i < rough->count; i++)
        for (size_t ring = 0; ring <= rough->items[i].holes.count; ring++)
            add_ring(&work, patch_ring(&rough->items[i], ring), i, spacing_px);
    parallel_for(work.stretches.count, measure_stretch, &work);
    parallel_for(work.rings.count, finish_ring, &work);
    ExactOutlines exact = collect(&work);
    ARRAY_FREE(&work.rings);
    ARRAY_FREE(&work.stretches);
    return exact;
}
