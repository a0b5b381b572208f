/* Tells which blot is which mark, however the camera is turned and wherever its origin lies. */
#pragma once

#include "vision/marks/pattern.h"

/* A mark and its blot. */
typedef struct {
    Mark mark;
    Vec2 seen;
} MarkSighting;

typedef ARRAY(MarkSighting) MarkSightings;

/* Empty when the blots are not this pattern. Blots may be missing, and others may be dirt. */
MarkSightings marks_match(const MarkPattern *pattern, const Points *blots);
