/* A plausible relief for a picture that Lambert's law does not explain: paint, gloss or clutter. */
#pragma once

#include "vision/shading/shading_scene.h"

/* The outline blown up so that a disc becomes half a ball. `brightness` is as in a scene. */
Grid shading_blow_up(const Grid *brightness);

/* Raises what is lighter than its surroundings, at so many sizes from the finest up. */
void shading_add_texture(const Grid *brightness, int sizes, double texture, Grid *heights);

/* The share of the rim that is the object's own, and not the picture's edge. */
double shading_outlined_share(const ShadingScene *scene);

/* The object's outline blown up like a pillow, with what is lighter than its surroundings raised by
 * `texture` (1 is usual). In pixels, on the scene's grid. */
Grid shading_pillow(const ShadingScene *scene, double texture);
