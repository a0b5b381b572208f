/* A loop is marked off in short steps, each of which is to be dyed or not. */
#include "plan/dye/dye_strokes.h"

#include "plan/dye/dye_room.h"

#define MARK_MM 0.1
/* A resumed job may be planned on a new photo, whose outlines differ a little. */
#define DONE_REACH_MM 0.3
/* Less than this was given up for the sake of a lead, or is not worth a seam. */
#define SHORTEST_REMAINDER_MM 1.0

static bool add_stroke(const DyeSite *site, DyeStroke stroke, double from_mm, double length_mm,
                       PatchStrokes *found, Error *error)
{
    const Track *track = &stroke.loop->track;
    Points line = {0};
    track_section(track, from_mm, length_mm, &line);
    bool possible = dye_room_check(site, stroke.patch, &line, error);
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

static bool belongs_to(const EdgeSegment *segment, void *patch)
{
    return segment->owner == *(const int *)patch;
}

/* Another patch's bare edge does not shorten a stroke: it is in the way, and is refused. */
static bool would_dye_bare_edge(const DyeSite *site, int patch, Vec2 point)
{
    return edge_index_nearest_to_move(&site->bare, point, point, site->bare_mm + MARK_MM / 2,
                                      belongs_to, &patch)
               .segment != NULL;
}

/* A crumb beside an edge may be only a thick drop of dried ink, so it shortens the stroke and is
 * reported. A magnet or a keep-out zone does not: it is in the way, and is refused. */
static bool would_hit_litter(const DyeSite *site, Vec2 point)
{
    const Obstacle *near =
        obstacle_near_point(&site->obstacles, point, site->obstacle_mm + MARK_MM);
    return near && near->kind == OBSTACLE_LITTER;
}

/* Marks what is to be dyed: what is not bare, blocked or done, and an overlap into what is done. */
static void mark_loop(const DyeSite *site, int patch, const Track *track, size_t count,
                      bool *wanted)
{
    double step_mm = track->length_mm / (double)count;
    bool *allowed = NEW(bool, count), *missing = NEW(bool, count);
    for (size_t i = 0; i < count; i++) {
        double at_mm = step_mm * (double)i;
        Vec2 point = track_point(track, at_mm);
        allowed[i] = !would_dye_bare_edge(site, patch, point) && !would_hit_litter(site, point);
        missing[i] = allowed[i] && !is_done(site, track, at_mm);
    }
    /* A lead looks like a dyed edge for as long as it is within reach of the loop. */
    double lead_mm = sqrt(2 * site->settings->dye.lead_mm * DONE_REACH_MM) + DONE_REACH_MM;
    size_t overlap = (size_t)ceil((site->settings->dye.overlap_mm + lead_mm) / step_mm);
    MarkRuns runs = {0};
    mark_runs(missing, count, &runs);
    for (size_t i = 0; count > 0 && i < runs.count; i++) {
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
    if (site->bare.segments.count == 0 && site->done.segments.count == 0 &&
        !obstacle_near_line(&site->obstacles, &track->points, site->obstacle_mm))
        return add_stroke(site, stroke, 0, track->length_mm, found, error);
    size_t count = (size_t)(track->length_mm / MARK_MM) + 1;
    double step_mm = track->length_mm / (double)count;
    bool *wanted = NEW(bool, count), possible = true;
    mark_loop(site, stroke.patch, track, count, wanted);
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
