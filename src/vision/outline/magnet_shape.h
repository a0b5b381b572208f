/* What a magnet hides from the lens, fitted to an outline. */
#pragma once

#include "vision/outline/table_photo.h"

/* The maker's tolerance, as a share of the radius. */
#define MAGNET_SIZE_SHARE 0.02

/* A magnet seen from aside is a circle drawn out from its top towards its foot. */
typedef struct {
    Vec2 centre, smear;
    double radius_mm;
    double rms_mm, worst_mm; /* of the points that it was fitted to */
} MagnetShape;

/* From the centre to either end, for a magnet of this height at this point. */
Vec2 magnet_smear(const TableView *view, Vec2 point, double height_mm);

/* Moves the centre until `count` points from `first` on, round the ring, lie on the shape. */
void magnet_fit(MagnetShape *shape, const Points *ring, size_t first, size_t count);

/* Whether this ring of cell positions is the outline of a magnet alone. */
bool magnet_is_spare(const TableView *view, const Points *ring);
