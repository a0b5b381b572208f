/* A photo of something flat, with what is needed to measure it in machine millimetres. */
#pragma once

#include "geometry/camera/camera_model.h"
#include "geometry/shape.h"
#include "vision/raster/tone.h"

typedef struct {
    Image photo;
    Tone tone;
    CameraModel model;
    Box area;    /* of the table; what lies outside it is ignored */
    double z_mm; /* of the thing photographed */
} TableView;

/* In the middle of the area. */
double table_view_mm_per_pixel(const TableView *view);
/* The area's border in the photo, drawn in by `inset_px`. */
Points table_view_border(const TableView *view, double inset_px);
/* From pixels to millimetres, in place. */
void table_view_map(const TableView *view, Points *points);
void table_view_map_patches(const TableView *view, Patches *patches);
