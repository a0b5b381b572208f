/* A loop is marked off in short steps, each of which is to be dyed or not. */
#include "plan/dye_strokes.h"

#include "plan/verify.h"

#define MARK_MM 0.1
/* A resumed job may be planned on a new photo, whose outlines differ a little. */
#define DONE_REACH_MM 0.3
/* Less than this was given up for the sake of a lead, or is not worth a seam. */
#define SHORTEST_REMAINDER_MM 1.0

static bool belongs_to_another(const EdgeSegment *segment, void *patch)
{
    return segment->owner != *(const int *)patch;
}

static bool check_room(const DyeSite *site, int patch, const Points *line, Error *error)
{
    EdgeHit worst = {.distance_mm = site->offset_mm - site->settings->dye.tolerance_mm / 2};
    /* Patches that lie well apart are cleared many chords at a time. */
    enum { BATCH = 12 };
    for (size_t first = 0; first + 1 < line->count; first += BATCH) {
        size_t last = first + BATCH < line->count ? first + BATCH : line->count - 1;
        Vec2 from = line->items[first], to = line->items[last];
        double bulge_mm = 0;
        for (size_t i = first + 1; i < last; i++)
            bulge_mm = fmax(
                bulge_mm, vec2_distance(line->items[i], segment_nearest(from, to, line->items[i])));
        if (!edge_index_nearest_to_move(&site->leather, from, to, worst.distance_mm + bulge_mm,
                                        belongs_to_another, &patch)
                 .segment)
            continue;
        for (size_t i = first; i < last; i++) {
            EdgeHit hit =
                edge_index_nearest_to_move(&site->leather, line->items[i], line->items[i + 1],
                                           worst.distance_mm, belongs_to_another, &patch);
            worst = hit.segment ? hit : worst;
        }
    }
    if (!worst.segment)
        return true;
    /* The loop may run right through the other patch, so their distance is measured afresh. */
    int other = worst.segment->owner;
    EdgeHit ours = worst, theirs = worst;
    for (int round = 0; round < 8; round++) {
        ours = edge_index_nearest_to_move(&site->leather, theirs.point, theirs.point, INFINITY,
                                          belongs_to_another, &other);
        theirs = edge_index_nearest_to_move(&site->leather, ours.point, ours.point, INFINITY,
                                            belongs_to_another, &(int){ours.segment->owner});
    }
    Vec2 place = vec2_mix(ours.point, theirs.point, 0.5);
    int a = ours.segment->owner + 1, b = theirs.segment->owner + 1;
    return FAIL_AT(error, place.x, place.y, "Move them further apart, and photograph again.",
                   "no room for the tip between patches %d and %d at X%.1f Y%.1f: they are %.2f mm "
                   "apart, and it needs %.2f mm",
                   a < b ? a : b, a < b ? b : a, place.x, place.y, theirs.distance_mm,
                   2 * site->offset_mm);
}

static bool check_reach(const DyeSite *site, int patch, const Points *line, Error *error)
{
    Toolpath path = {.start = {line->items[0].x, line->items[0].y, 0}};
    Box inside = box_grown(site->limits, -site->settings->dye.tolerance_mm);
    for (size_t i = 0; i < line->count; i++) {
        Vec2 at = line->items[i];
        if (vec2_distance(at, site->tank) < site->tank_mm + 0.1) {
            toolpath_free(&path);
            return FAIL_AT(error, at.x, at.y, "Move it away from the tank.",
                           "no room for the tip between patch %d and the water tank at X%.1f Y%.1f",
                           patch + 1, at.x, at.y);
        }
        if (!box_contains(inside, at))
            toolpath_rapid(&path, at);
    }
    bool within = verify_limits(&path, site->settings, error);
    if (!within)
        error_prefix(error, "patch %d", patch + 1);
    toolpath_free(&path);
    return within;
}

static bool add_stroke(const DyeSite *site, DyeStroke stroke, double from_mm, double length_mm,
                       PatchStrokes *found, Error *error)
{
    const Track *track = &stroke.loop->track;
    Points line = {0};
    track_section(track, from_mm, length_mm, &line);
    bool possible = check_room(site, stroke.patch, &line, error) &&
                    check_reach(site, stroke.patch, &line, error);
    ARRAY_FREE(&line);
    if (possible && length_mm >= track->length_mm)
        dye_entries_of_loop(site, track, &stroke.entries);
    else if (possible)
        dye_entry_of_part(site, track, from_mm, length_mm, &stroke.entries);
    if (stroke.entries.count > 0)
        ARRAY_PUSH(&found->strokes, stroke);
    return possible;
}

/* Across a narrow passage, the track of the facing edge runs the other way. */
static bool runs_alongside(const EdgeSegment *segment, void *heading)
{
    return vec2_dot(vec2_sub(segment->to, segment->from), *(const Vec2 *)heading) > 0;
}

static bool is_done(const DyeSite *site, const Track *track, double at_mm)
{
    if (site->done.segments.count == 0)
        return false;
    Vec2 point = track_point(track, at_mm), heading = track_heading(track, at_mm, MARK_MM);
    return edge_index_nearest_to_move(&site->done, point, point, DONE_REACH_MM, runs_alongside,
                                      &heading)
               .segment != NULL;
}

/* Marks what is to be dyed: what is neither bare nor done, and an overlap into what is done. */
static void mark_loop(const DyeSite *site, const Track *track, size_t count, bool *wanted)
{
    double step_mm = track->length_mm / (double)count;
    bool *allowed = NEW(bool, count), *missing = NEW(bool, count);
    for (size_t i = 0; i < count; i++) {
        double at_mm = step_mm * (double)i, reach_mm = site->bare_mm + 0.05;
        allowed[i] = !edge_index_nearest(&site->bare, track_point(track, at_mm), reach_mm).segment;
        missing[i] = allowed[i] && !is_done(site, track, at_mm);
    }
    /* A lead looks like a dyed edge for as long as it is within reach of the loop. */
    double lead_mm = sqrt(2 * site->settings->dye.lead_mm * DONE_REACH_MM) + DONE_REACH_MM;
    size_t overlap = (size_t)ceil((site->settings->dye.overlap_mm + lead_mm) / step_mm);
    MarkRuns runs = {0};
    mark_runs(missing, count, &runs);
    for (size_t i = 0; i < runs.count; i++) {
        MarkRun run = runs.items[i];
        if (run.count < count && (double)run.count * step_mm < SHORTEST_REMAINDER_MM)
            continue;
        for (size_t k = 0; k < run.count + overlap && allowed[(run.first + k) % count]; k++)
            wanted[(run.first + k) % count] = true;
        for (size_t k = 1; k <= overlap && k < count && allowed[(run.first + count - k) % count];
             k++)
            wanted[(run.first + count - k) % count] = true;
    }
    ARRAY_FREE(&runs);
    free(allowed);
    free(missing);
}

static bool add_strokes_of_loop(const DyeSite *site, DyeStroke stroke, PatchStrokes *found,
                                Error *error)
{
    const Track *track = &stroke.loop->track;
    if (track->length_mm < MARK_MM)
        return true;
    if (site->bare.segments.count == 0 && site->done.segments.count == 0)
        return add_stroke(site, stroke, 0, track->length_mm, found, error);
    size_t count = (size_t)ceil(track->length_mm / MARK_MM);
    double step_mm = track->length_mm / (double)count;
    bool *wanted = NEW(bool, count), possible = true;
    mark_loop(site, track, count, wanted);
    MarkRuns runs = {0};
    mark_runs(wanted, count, &runs);
    for (size_t i = 0; possible && i < runs.count; i++) {
        MarkRun run = runs.items[i];
        double length_mm = run.count < count ? step_mm * (double)(run.count - 1) : track->length_mm;
        possible = add_stroke(site, stroke, step_mm * (double)run.first, length_mm, found, error);
    }
    ARRAY_FREE(&runs);
    free(wanted);
    return possible;
}

bool dye_strokes(const DyeSite *site, int patch, PatchStrokes *found, Error *error)
{
    if (!tip_loops(&site->outlines->items[patch], site->offset_mm,
                   site->settings->dye.tolerance_mm / 3, &found->loops, error)) {
        error_prefix(error, "patch %d", patch + 1);
        return false;
    }
    for (size_t i = 0; i < found->loops.count; i++)
        if (!add_strokes_of_loop(site, (DyeStroke){&found->loops.items[i], patch, {0}}, found,
                                 error))
            return false;
    return true;
}

void dye_strokes_free(PatchStrokes *found)
{
    for (size_t i = 0; i < found->strokes.count; i++)
        ARRAY_FREE(&found->strokes.items[i].entries);
    ARRAY_FREE(&found->strokes);
    tip_loops_free(&found->loops);
}
