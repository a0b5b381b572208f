/* Finds round blots of ink on a back-lit sheet, and measures their middles. */
#pragma once

#include "geometry/camera/camera_model.h"
#include "geometry/shape.h"
#include "vision/raster/tone.h"

typedef struct {
    const Image *photo;
    const Tone *tone;
    const CameraModel *model;
    double height_mm;   /* of the sheet */
    double diameter_mm; /* of the tip; a blot may be from half to nearly twice as wide */
} BlotSearch;

/* The middles, in the model's millimetres. The whole picture is searched, since it is not yet known
 * where the table lies in it. Refuses a picture in which a blot would be too small to measure. */
bool blots_find(const BlotSearch *search, Points *middles, Error *error);

/* Measures the blot near a pixel on the original pixels. False when it is not round. */
bool blot_measure(const BlotSearch *search, Vec2 pixel, double radius_px, Vec2 *middle);
