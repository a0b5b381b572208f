/* Finds the edges that omissions name, on whichever photo's outlines are given. */
#include "plan/dye/omission.h"

#include "geometry/edge_index.h"
#include "geometry/track.h"

#define DONE_TOLERANCE_MM 0.01

static void add_ring(const Points *ring, Polylines *lines)
{
    Points line = points_copy(ring);
    ARRAY_PUSH(&line, ring->items[0]);
    ARRAY_PUSH(lines, line);
}

static bool add_stretch(const Points *ring, const Omission *omission, Polylines *lines)
{
    if (!(ring_distance(ring, omission->until) <= OMISSION_REACH_MM))
        return false;
    Track track = track_of_ring(ring);
    double from_mm = track_locate(&track, omission->at);
    double length_mm = track_locate(&track, omission->until) - from_mm;
    Points line = {0};
    track_section(&track, from_mm, length_mm < 0 ? length_mm + track.length_mm : length_mm, &line);
    ARRAY_PUSH(lines, line);
    track_free(&track);
    return true;
}

static const Patch *patch_under(const Patches *outlines, Vec2 place)
{
    for (size_t i = 0; i < outlines->count; i++)
        if (patch_contains(&outlines->items[i], place))
            return &outlines->items[i];
    return NULL;
}

static bool add_omission(const Patches *outlines, const EdgeIndex *edges, const Omission *omission,
                         Polylines *lines)
{
    const EdgeSegment *edge = edge_index_nearest(edges, omission->at, OMISSION_REACH_MM).segment;
    const Patch *patch = edge ? &outlines->items[edge->owner] : NULL;
    if (omission->kind == OMIT_PATCH) {
        patch = patch ? patch : patch_under(outlines, omission->at);
        for (size_t ring = 0; patch && ring <= patch->holes.count; ring++)
            add_ring(patch_ring(patch, ring), lines);
        return patch != NULL;
    }
    if (!edge)
        return false;
    if (omission->kind == OMIT_STRETCH)
        return add_stretch(patch_ring(patch, edge->ring), omission, lines);
    add_ring(patch_ring(patch, edge->ring), lines);
    return true;
}

bool omission_lines(const Patches *outlines, const Omissions *omissions, Polylines *lines,
                    Error *error)
{
    if (!omissions || omissions->count == 0)
        return true;
    EdgeIndex edges = edge_index_of_patches(outlines);
    bool matched = true;
    for (size_t i = 0; i < omissions->count; i++) {
        const Omission *omission = &omissions->items[i];
        if (!add_omission(outlines, &edges, omission, lines) && matched)
            matched = FAIL_AT(error, omission->at.x, omission->at.y,
                              "Clear what is left out, and choose it again.",
                              "the %s left out at X%.1f Y%.1f is no longer there",
                              omission->kind == OMIT_PATCH ? "patch" : "edge", omission->at.x,
                              omission->at.y);
    }
    edge_index_free(&edges);
    return matched;
}

void omission_add_done(const Toolpath *path, size_t steps, double share, Polylines *done)
{
    bool in_stroke = false;
    for (size_t i = 0; i <= steps && i < path->steps.count; i++) {
        Step step = path->steps.items[i];
        Vec3 from = toolpath_before(path, i);
        if (i == steps && step.working) {
            /* Next to nothing of an arc would end where it starts, and pass for a whole circle. */
            if (!(share * step_length_mm(&step, from) > DONE_TOLERANCE_MM))
                return;
            step.to = step_point(&step, from, share);
        }
        if (step.working && !in_stroke) {
            ARRAY_PUSH(done, (Points){0});
            ARRAY_PUSH(&ARRAY_LAST(done), vec3_xy(from));
        }
        if (step.working)
            step_flatten(&step, from, DONE_TOLERANCE_MM, &ARRAY_LAST(done));
        in_stroke = step.working;
    }
}
