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
} FlatPhoto;

/* In the middle of the area. */
double flat_photo_mm_per_pixel(const FlatPhoto *view);
/* The area's border in the photo, drawn in by `inset_px`. */
Points flat_photo_border(const FlatPhoto *view, double inset_px);
/* From pixels to millimetres, in place. */
void flat_photo_map(const FlatPhoto *view, Points *points);
void flat_photo_map_patches(const FlatPhoto *view, Patches *patches);
