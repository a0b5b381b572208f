/* Measures the edge at a ring's sites, on the photo's own pixels. */
#pragma once

#include "vision/edge/edge_ring.h"
#include "vision/outline/table_photo.h"

enum { EDGE_STRETCH_SITES = 64 };
/* The table's light is measured in blocks of 12 mm, so this many sites may share one reading. */
enum { EDGE_LIGHT_STRIDE = 4 };

typedef struct {
    const TableView *view;
    const Image *behind; /* what the sites' shifts lead into */
    double veil;         /* as in EdgeSampling */
    double blur_px;      /* typical of the photo */
    double search_px;    /* how far the rough ring may be out */
} EdgeMeter;

EdgeSampling edge_sampling(const EdgeMeter *meter, const EdgeRing *ring);

/* Fills the points of up to EDGE_STRETCH_SITES sites from `first`. Neighbours settle each other's
 * levels, and what a clean edge looks like. Different stretches may be measured at the same time.
 */
void edge_measure_stretch(const EdgeMeter *meter, EdgeRing *ring, size_t first, size_t count);
