/* The EXIF tag that says which way up a picture is meant to be seen. */
#pragma once

#include "base/image.h"
#include "base/text.h"

/* The tag's own values, named for what must be done to the stored pixels. */
typedef enum {
    EXIF_UPRIGHT = 1,
    EXIF_MIRROR_LEFT_RIGHT,
    EXIF_HALF_TURN,
    EXIF_MIRROR_TOP_BOTTOM,
    EXIF_TRANSPOSE,
    EXIF_TURN_CLOCKWISE,
    EXIF_TRANSVERSE,
    EXIF_TURN_ANTICLOCKWISE
} ExifOrientation;

/* Of a JPEG or a PNG. Any other file, and a missing or damaged tag, give EXIF_UPRIGHT. */
ExifOrientation exif_orientation(const Bytes *file);
/* Replaces the image by the upright one. On failure it is left as it was. */
bool exif_turn_upright(Image *image, ExifOrientation orientation, Error *error);
