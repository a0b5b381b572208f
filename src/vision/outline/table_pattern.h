/* Whether the table itself is seen at a place. Its netting shows through a hole or a film of ink,
 * and never in leather, litter or a reflection, however bright they are. */
#pragma once

#include "vision/outline/shake.h"

/* The fine detail of some cells, as a share of their light, in the photo and on the empty table. */
typedef struct {
    double photo, empty, both; /* sums of squares, and of products */
    size_t samples;
    size_t skipped; /* cells between those that were added */
} PatternSums;

/* What the open table looks like in this photo. */
typedef struct {
    const TableView *view;
    Drift drift;
    bool shows;          /* when false, there is no pattern to go by */
    double slope;        /* the photo's detail over the empty table's */
    double usual, faint; /* mean square detail of a typical small square, and of a plain one */
} TablePattern;

typedef enum { PATTERN_UNKNOWN, PATTERN_SEEN, PATTERN_HIDDEN } PatternVerdict;

/* `netted` says that wires show in the photo. It decides when there is no empty table's photo. */
TablePattern pattern_measure(const TableView *view, const Drift *drift, bool netted);

/* Add only cells that lie a cell or more from any edge. */
void pattern_add_cell(const TablePattern *pattern, int x, int y, PatternSums *sums);
PatternVerdict pattern_verdict(const TablePattern *pattern, const PatternSums *sums);

/* Over the open cells of a small square that lies `gap_cells` from a cell position, this way. */
PatternVerdict pattern_beside(const TablePattern *pattern, const Image *mask, Vec2 cell,
                              Vec2 direction, int gap_cells);

/* Over what lies at least `depth` cells inside a ring of cell positions, and on the same side of
 * the mask's threshold as `dark` says. */
PatternVerdict pattern_inside(const TablePattern *pattern, const Image *mask, const Points *ring,
                              bool dark, int depth);
