/* The netting's repeat, for when there is no photo of the empty table: what lies behind an edge can
 * then be seen a few meshes away, on the open table. */
#pragma once

#include "vision/edge/edge_ring.h"
#include "vision/outline/table_photo.h"

enum { NETTING_REACH = 5, NETTING_HOPS = (2 * NETTING_REACH + 1) * (2 * NETTING_REACH + 1) };

typedef struct {
    bool found;
    Vec2 hops_mm[NETTING_HOPS]; /* the moves that leave the netting as it is, shortest first */
} Netting;

Netting netting_find(const TableView *view);

/* The usual width of the thin dark lines in the photo; 0 when there are too few. */
double netting_wire_mm(const TableView *view);

/* Gives each site the shift to a twin of its surroundings, where one is open for `reach_px`. */
void netting_find_twins(const Netting *netting, const TableView *view, double reach_px,
                        EdgeSite *sites, size_t count);
