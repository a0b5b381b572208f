/* A ring measured along its length, so that a place on it is one number. Distances wrap round. */
#pragma once

#include "geometry/shape.h"

typedef struct {
    Points points; /* the first is repeated at the end */
    Doubles along_mm;
    double length_mm;
} Track;

/* The ring needs a point at least. */
Track track_of_ring(const Points *ring);
void track_free(Track *track);

Vec2 track_point(const Track *track, double at_mm);
/* The unit direction of travel, taken over `span_mm` on either side. */
Vec2 track_heading(const Track *track, double at_mm, double span_mm);
/* Where it comes nearest to a point. Takes time in its size. */
double track_locate(const Track *track, Vec2 point);
/* Adds the line that runs on from `from_mm`; it may go round more than once. */
void track_section(const Track *track, double from_mm, double length_mm, Points *line);

/* A run of marks along a track. */
typedef struct {
    size_t first, count;
} MarkRun;

typedef ARRAY(MarkRun) MarkRuns;

/* Adds the runs of true among marks that close into a ring; a run may wrap past the last. */
void mark_runs(const bool *marks, size_t count, MarkRuns *runs);
