/* The pattern of marks: a grid over the table with each mark moved aside by a seeded amount. No
 * part of it looks like any other, turned or not, so the blots that are found tell which marks they
 * are and which way the machine's axes run. */
#pragma once

#include <stdint.h>

#include "geometry/shape.h"
#include "settings/settings.h"

/* The lifted tip comes to each mark from this far along both axes, which takes up any backlash. */
#define MARK_RUN_UP_MM 3.0

typedef struct {
    Vec2 at;      /* on the table */
    Vec2 heading; /* 1 or -1 for each axis: the way that it last moves before the mark */
} Mark;

typedef struct {
    ARRAY(Mark) marks; /* in the order of inking */
    Box area;
    double pitch_mm; /* the shorter side of a cell of the grid */
} MarkPattern;

/* `seed` is the correction_checksum() of the correction that the program allows for, so that a
 * sheet tells which one it was inked with. The travel limits must be those on the table, as a
 * job is given them. Refuses a table too small for the tip. */
bool mark_pattern(const Settings *settings, uint64_t seed, MarkPattern *pattern, Error *error);
void mark_pattern_free(MarkPattern *pattern);
