/* Measured from the leather to the finished path, so it holds whatever lost a stroke. */
#include "plan/dye/dye_coverage.h"

#include "base/parallel.h"

/* No stroke is shorter than its two leads and this. */
#define PROBE_MM 1.5
/* The report is made in steps of 0.5 mm, and counts an edge as wet 0.2 mm beyond the gap. */
#define ACCOUNTING_MM 0.6
#define CHORD_MM 0.05

typedef struct {
    const DyeSite *site;
    EdgeIndex worked, skipped;
    Vec2 *forgotten; /* a place on each patch, or NAN */
} Coverage;

static bool is_near(const EdgeIndex *index, Vec2 point, double reach_mm)
{
    return edge_index_any_near(index, point, reach_mm);
}

static bool is_accounted_for(const Coverage *coverage, Vec2 point)
{
    const DyeSite *site = coverage->site;
    double wet_mm = site->offset_mm + ACCOUNTING_MM;
    return is_near(&coverage->worked, point, wet_mm) || is_near(&site->done, point, wet_mm) ||
           is_near(&site->bare, point, ACCOUNTING_MM) ||
           is_near(&coverage->skipped, point, ACCOUNTING_MM);
}

static bool find_forgotten(const Coverage *coverage, const Points *ring, Vec2 *place)
{
    double next_mm = 0;
    for (size_t i = 0; i < ring->count; i++) {
        Vec2 from = ring->items[i], to = ring->items[i + 1 < ring->count ? i + 1 : 0];
        double length_mm = vec2_distance(from, to);
        while (next_mm < length_mm) {
            Vec2 probe = vec2_mix(from, to, next_mm / length_mm);
            if (!is_accounted_for(coverage, probe)) {
                *place = probe;
                return true;
            }
            next_mm += PROBE_MM;
        }
        next_mm -= length_mm;
    }
    return false;
}

static void check_patch(void *context, size_t index)
{
    const Coverage *coverage = context;
    const Patch *patch = &coverage->site->outlines->items[index];
    coverage->forgotten[index] = vec2(NAN, NAN);
    for (size_t ring = 0; ring <= patch->holes.count; ring++)
        if (find_forgotten(coverage, patch_ring(patch, ring), &coverage->forgotten[index]))
            return;
}

static EdgeIndex index_of_work(const Toolpath *path)
{
    EdgeIndex index = {0};
    Points line = {0};
    for (size_t i = 0; i < path->steps.count; i++) {
        const Step *step = &path->steps.items[i];
        if (!step_moves(step) || !step->working)
            continue;
        line.count = 0;
        ARRAY_PUSH(&line, vec3_xy(toolpath_before(path, i)));
        step_flatten(step, toolpath_before(path, i), CHORD_MM, &line);
        edge_index_add_line(&index, &line, 0);
    }
    ARRAY_FREE(&line);
    edge_index_build(&index);
    return index;
}

bool dye_verify_coverage(const DyeSite *site, const Toolpath *path, const SkippedEdges *skipped,
                         Error *error)
{
    size_t count = site->outlines->count;
    Coverage coverage = {site, index_of_work(path), .forgotten = NEW(Vec2, count + 1)};
    for (size_t i = 0; i < skipped->count; i++)
        edge_index_add_line(&coverage.skipped, &skipped->items[i].line, 0);
    edge_index_build(&coverage.skipped);
    parallel_for(count, check_patch, &coverage);
    bool covered = true;
    for (size_t i = 0; covered && i < count; i++) {
        Vec2 at = coverage.forgotten[i];
        covered = isnan(at.x) || FAIL_AT(error, at.x, at.y, PLANNER_FAULT,
                                         "the program failed its check: the edge of patch %zu at "
                                         "X%.1f Y%.1f is neither dyed nor reported",
                                         i + 1, at.x, at.y);
    }
    edge_index_free(&coverage.worked);
    edge_index_free(&coverage.skipped);
    free(coverage.forgotten);
    return covered;
}
