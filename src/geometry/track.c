#include "geometry/track.h"

#include <string.h>

/* A vertex nearer than this to the end of a section would only add a move of no length. */
#define SAME_PLACE_MM 1e-3

Track track_of_ring(const Points *ring)
{
    Track track = {0};
    ARRAY_RESERVE(&track.points, ring->count + 1);
    memcpy(track.points.items, ring->items, ring->count * sizeof(Vec2));
    track.points.count = ring->count;
    ARRAY_PUSH(&track.points, ring->items[0]);
    ARRAY_RESERVE(&track.along_mm, track.points.count);
    ARRAY_PUSH(&track.along_mm, 0);
    for (size_t i = 1; i < track.points.count; i++) {
        track.length_mm += vec2_distance(track.points.items[i - 1], track.points.items[i]);
        ARRAY_PUSH(&track.along_mm, track.length_mm);
    }
    return track;
}

void track_free(Track *track)
{
    ARRAY_FREE(&track->points);
    ARRAY_FREE(&track->along_mm);
}

static double wrapped(const Track *track, double at_mm)
{
    if (at_mm >= 0 && at_mm < track->length_mm)
        return at_mm;
    return track->length_mm > 0 ? at_mm - floor(at_mm / track->length_mm) * track->length_mm : 0;
}

static size_t segment_at(const Track *track, double wrapped_mm)
{
    size_t first = 0;
    for (size_t left = track->points.count - 1; left > 1; left -= left / 2)
        first += track->along_mm.items[first + left / 2] <= wrapped_mm ? left / 2 : 0;
    return first;
}

Vec2 track_point(const Track *track, double at_mm)
{
    at_mm = wrapped(track, at_mm);
    size_t i = segment_at(track, at_mm);
    double from_mm = track->along_mm.items[i], to_mm = track->along_mm.items[i + 1];
    double share = to_mm > from_mm ? (at_mm - from_mm) / (to_mm - from_mm) : 0;
    return vec2_mix(track->points.items[i], track->points.items[i + 1], share);
}

Vec2 track_heading(const Track *track, double at_mm, double span_mm)
{
    return vec2_unit(
        vec2_sub(track_point(track, at_mm + span_mm), track_point(track, at_mm - span_mm)));
}

double track_locate(const Track *track, Vec2 point)
{
    const Vec2 *points = track->points.items;
    double best_mm = INFINITY, at_mm = 0;
    for (size_t i = 0; i + 1 < track->points.count; i++) {
        Vec2 foot = segment_nearest(points[i], points[i + 1], point);
        if (vec2_distance(foot, point) < best_mm) {
            best_mm = vec2_distance(foot, point);
            at_mm = track->along_mm.items[i] + vec2_distance(points[i], foot);
        }
    }
    return at_mm;
}

void track_section(const Track *track, double from_mm, double length_mm, Points *line)
{
    from_mm = wrapped(track, from_mm);
    /* Most sections are a lap and a little more. Growing would make threads queue for the heap. */
    if (length_mm >= track->length_mm)
        ARRAY_RESERVE(line, line->count + 2 * track->points.count);
    ARRAY_PUSH(line, track_point(track, from_mm));
    double laps_mm = 0;
    for (size_t i = segment_at(track, from_mm) + 1; track->length_mm > 0; i++) {
        if (i == track->points.count) {
            i = 1;
            laps_mm += track->length_mm;
        }
        double run_mm = laps_mm + track->along_mm.items[i] - from_mm;
        if (run_mm > length_mm - SAME_PLACE_MM)
            break;
        if (run_mm > SAME_PLACE_MM)
            ARRAY_PUSH(line, track->points.items[i]);
    }
    ARRAY_PUSH(line, track_point(track, from_mm + length_mm));
}

void mark_runs(const bool *marks, size_t count, MarkRuns *runs)
{
    size_t gap = 0;
    while (gap < count && marks[gap])
        gap++;
    if (gap == count) {
        if (count > 0)
            ARRAY_PUSH(runs, (MarkRun){0, count});
        return;
    }
    for (size_t i = gap + 1; i < gap + count; i++) {
        if (!marks[i % count])
            continue;
        if (!marks[(i - 1) % count])
            ARRAY_PUSH(runs, (MarkRun){i % count, 0});
        ARRAY_LAST(runs).count++;
    }
}
