/* Sorts the dark things in the mask: work, obstacles, and what a tip may pass over. */
#pragma once

#include "geometry/table.h"
#include "vision/outline/table_pattern.h"

typedef struct {
    Patches work; /* in cells */
    Obstacles obstacles;
    size_t specks; /* dust, fibres and drops */
} Things;

/* The mask is settled, and clear of the table's surround. Fails past the limit on patches. Adds to
 * `things` whatever the result. */
bool outline_sort_things(const TablePattern *pattern, Image *mask, Things *things, Error *error);

/* Adds what hides this ring of cell positions, wherever it may stand between the table and
 * `top_mm`. */
bool obstacles_add_seen(const TableView *view, const Points *ring, double top_mm, Obstacle kind,
                        Obstacles *obstacles, Error *error);
