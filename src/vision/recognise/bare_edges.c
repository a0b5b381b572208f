#include "vision/recognise/bare_edges.h"

#include "geometry/track.h"

/* Well under half the way round any ring that a tip can dye, so the way round is never in doubt. */
#define WALK_STEP_MM 1.0
#define COMPARE_STEP_MM 3.0

static void add_stretch(const Points *line, const Points *ring, Polylines *bare)
{
    Track track = track_of_ring(ring);
    EdgeIndex edges = {0};
    edge_index_add_ring(&edges, ring, 0, 0);
    edge_index_build(&edges);
    double at_mm = 0, first_mm = INFINITY, last_mm = -INFINITY;
    for (size_t i = 0; i < line->count; i++) {
        EdgeHit hit = edge_index_nearest(&edges, line->items[i], INFINITY);
        double along_mm = track.along_mm.items[hit.segment - edges.segments.items] +
                          vec2_distance(hit.segment->from, hit.point);
        at_mm += remainder(along_mm - at_mm, track.length_mm);
        first_mm = fmin(first_mm, at_mm);
        last_mm = fmax(last_mm, at_mm);
    }
    Points stretch = {0};
    track_section(&track, first_mm, fmin(last_mm - first_mm, track.length_mm), &stretch);
    ARRAY_PUSH(bare, stretch);
    edge_index_free(&edges);
    track_free(&track);
}

void bare_edges_carry(const Polylines *drawn, const Overlay *overlay, const Patch *patch,
                      double reach_mm, Polylines *bare)
{
    for (size_t i = 0; i < drawn->count; i++) {
        Points line = overlay_line(overlay, &drawn->items[i], WALK_STEP_MM);
        if (line.count == 0)
            continue;
        const Points *nearest = &patch->outer;
        double nearest_mm = INFINITY;
        for (size_t ring = 0; ring <= patch->holes.count; ring++) {
            double distance_mm = ring_distance(patch_ring(patch, ring), line.items[line.count / 2]);
            nearest = distance_mm < nearest_mm ? patch_ring(patch, ring) : nearest;
            nearest_mm = fmin(nearest_mm, distance_mm);
        }
        if (nearest_mm <= reach_mm)
            add_stretch(&line, nearest, bare);
        ARRAY_FREE(&line);
    }
}

static EdgeIndex index_lines(const Polylines *lines, const Overlay *overlay)
{
    EdgeIndex index = {0};
    for (size_t i = 0; i < lines->count; i++) {
        Points line = overlay_line(overlay, &lines->items[i], COMPARE_STEP_MM);
        edge_index_add_line(&index, &line, 0);
        ARRAY_FREE(&line);
    }
    edge_index_build(&index);
    return index;
}

static double furthest_mm(const EdgeIndex *from, const EdgeIndex *to)
{
    double most_mm = 0;
    for (size_t i = 0; i < from->segments.count; i++) {
        const EdgeSegment *segment = &from->segments.items[i];
        most_mm = fmax(most_mm, edge_index_nearest(to, segment->from, INFINITY).distance_mm);
        most_mm = fmax(most_mm, edge_index_nearest(to, segment->to, INFINITY).distance_mm);
    }
    return most_mm;
}

double bare_edges_gap_mm(const Polylines *drawn, const Overlay *overlay, const Polylines *on_table)
{
    EdgeIndex ours = index_lines(drawn, overlay), theirs = index_lines(on_table, NULL);
    double gap_mm = fmax(furthest_mm(&ours, &theirs), furthest_mm(&theirs, &ours));
    edge_index_free(&ours);
    edge_index_free(&theirs);
    return gap_mm;
}
