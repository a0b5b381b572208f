/* A coarse look at the part of a photo that shows the area: single pixels on a square grid. */
#pragma once

#include "geometry/grid/grid.h"
#include "vision/raster/flat_photo.h"

typedef struct {
    Vec2 corner; /* the top left one of the first sample's square, in pixels */
    double pitch_px;
    int columns, rows;
} AreaSamples;

AreaSamples area_samples_place(const FlatPhoto *view);
/* From the photo or one of its colours, top row first. */
Grid area_samples_read(AreaSamples samples, const Image *image);
/* Interpolates a grid of such samples at a pixel. */
float area_samples_at(AreaSamples samples, const Grid *values, int x, int y);
