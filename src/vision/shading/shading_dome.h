/* The rounded body that best explains a picture: its outline blown up, with the side in shadow put
 * back, and the light and the flatness fitted to the shading. */
#pragma once

#include "geometry/grid/grid.h"
#include "geometry/vector.h"

#define DOME_HIDDEN 0.5F

typedef struct {
    Vec3 towards;             /* unit */
    double strength, ambient; /* shares of white */
    double contrast; /* the power of the cosine: 1 by Lambert's law, but a tone curve changes it */
} DomeLight;

/* Between the light and a normal that shows this brightness. It may be over 1. */
static inline double shading_cosine(const DomeLight *light, double brightness)
{
    return pow(fmax(0, brightness - light->ambient) / light->strength, 1 / light->contrast);
}

typedef struct {
    DomeLight light;
    double swell;    /* 1 makes a disc half a ball */
    double misfit;   /* the mean difference from the picture, as a share of white */
    double likeness; /* the correlation of its shading with the picture */
    Grid hidden;     /* above DOME_HIDDEN where the object goes on, unseen, in its own shadow */
} Dome;

/* `brightness` is as in a ShadingScene, and small: the time grows with it. `light` is a unit
 * vector, or NULL to fit it. Free dome.hidden. */
Dome shading_fit_dome(const Grid *brightness, const Vec3 *light);

/* The normal of a grid of heights in pixels, at a node that is not on its edge. */
static inline Vec3 shading_normal_at(const Grid *heights, int x, int y)
{
    return vec3_unit(vec3(grid_at(heights, x - 1, y) - grid_at(heights, x + 1, y),
                          grid_at(heights, x, y - 1) - grid_at(heights, x, y + 1), 2));
}
