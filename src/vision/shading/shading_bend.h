/* Shape from shading for a real photo, which keeps Lambert's law only roughly: a rounded body is
 * bent until it is shaded as the picture is. */
#pragma once

#include "vision/shading/shading_dome.h"
#include "vision/shading/shading_scene.h"

typedef struct {
    int reduction;   /* pixels of the scene across one node of the grids here */
    Grid brightness; /* as the scene's */
    Dome dome;
} RoughShape;

/* Quick at any size. `light` is a unit vector, or NULL to fit it. */
RoughShape shading_rough_shape(const ShadingScene *scene, const Vec3 *light);
void shading_rough_shape_free(RoughShape *rough);

/* In pixels, on the scene's grid. */
Grid shading_bend(const ShadingScene *scene, const RoughShape *rough);
