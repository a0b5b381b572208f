/* A lens in OpenCV's convention: focal lengths, principal point, radial and tangential distortion.
 * "Ideal" points are what a pinhole of focal length 1 would see. */
#pragma once

#include "geometry/vector.h"

typedef struct {
    double fx, fy, cx, cy; /* pixels */
    double k1, k2, p1, p2, k3;
} Lens;

Vec2 pixel_from_ideal(const Lens *lens, Vec2 ideal);
Vec2 ideal_from_pixel(const Lens *lens, Vec2 pixel);

/* A lens about which nothing is known: no distortion, centred, as long as the picture's diagonal.
 */
Lens lens_nominal(int width_px, int height_px);
