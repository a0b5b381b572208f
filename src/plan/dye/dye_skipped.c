/* Measured from the leather to the strokes, so that it holds whatever made a stroke fall short. */
#include "plan/dye/dye_skipped.h"

#define PROBE_MM 0.5
/* An edge is taken to get ink this much beyond the gap. */
#define WETTING_MM 0.2
#define ON_EDGE_MM 0.01

static EdgeIndex index_of_strokes(const PatchStrokes *found)
{
    EdgeIndex index = {0};
    Points line = {0};
    for (size_t i = 0; i < found->strokes.count; i++) {
        const DyeStroke *stroke = &found->strokes.items[i];
        const Entry *entry = &stroke->entries.items[0];
        line.count = 0;
        track_section(&stroke->loop->track, entry->from_mm, entry->length_mm, &line);
        edge_index_add_line(&index, &line, 0);
    }
    ARRAY_FREE(&line);
    edge_index_build(&index);
    return index;
}

static bool is_within(const EdgeIndex *index, Vec2 point, double reach_mm)
{
    return index->segments.count > 0 && edge_index_any_near(index, point, reach_mm);
}

static bool is_blocked(const DyeSite *site, const Skipped *skipped)
{
    double reach_mm = site->offset_mm + site->obstacle_mm + PROBE_MM;
    return obstacle_near_line(&site->obstacles, &skipped->line, reach_mm);
}

static void account_for_ring(const DyeSite *site, const EdgeIndex *strokes, int patch, size_t ring,
                             DyeReport *report)
{
    Track track = track_of_ring(patch_ring(&site->outlines->items[patch], ring));
    size_t count = (size_t)(track.length_mm / PROBE_MM) + 1;
    double step_mm = track.length_mm / (double)count, reach_mm = site->offset_mm + WETTING_MM;
    bool *missed = NEW(bool, count);
    for (size_t i = 0; i < count; i++) {
        Vec2 point = track_point(&track, step_mm * ((double)i + 0.5));
        if (is_within(&site->bare, point, ON_EDGE_MM))
            report->bare_mm += step_mm;
        else if (is_within(&site->done, point, reach_mm))
            report->done_mm += step_mm;
        else
            missed[i] = !is_within(strokes, point, reach_mm);
    }
    MarkRuns runs = {0};
    mark_runs(missed, count, &runs);
    for (size_t i = 0; i < runs.count; i++) {
        Skipped skipped = {.patch = patch, .length_mm = step_mm * (double)runs.items[i].count};
        skipped.kind = ring > 0 && runs.items[i].count == count  ? SKIPPED_HOLE
                       : skipped.length_mm > 2 * site->offset_mm ? SKIPPED_SLIT
                                                                 : SKIPPED_CORNER;
        track_section(&track, step_mm * (double)runs.items[i].first, skipped.length_mm,
                      &skipped.line);
        if (is_blocked(site, &skipped))
            skipped.kind = SKIPPED_BLOCKED;
        ARRAY_PUSH(&report->skipped, skipped);
        report->skipped_mm += skipped.length_mm;
    }
    report->edge_mm += track.length_mm;
    ARRAY_FREE(&runs);
    free(missed);
    track_free(&track);
}

void dye_skipped(const DyeSite *site, int patch, const PatchStrokes *found, DyeReport *report)
{
    EdgeIndex strokes = index_of_strokes(found);
    for (size_t ring = 0; ring <= site->outlines->items[patch].holes.count; ring++)
        account_for_ring(site, &strokes, patch, ring, report);
    edge_index_free(&strokes);
}
