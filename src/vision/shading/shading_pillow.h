/* A plausible relief for a picture that Lambert's law does not explain: paint, gloss or clutter. */
#pragma once

#include "vision/shading/shading_scene.h"

/* The object's outline blown up like a pillow, with what is lighter than its surroundings raised by
 * `texture` (1 is usual). In pixels, on the scene's grid. */
Grid shading_pillow(const ShadingScene *scene, double texture);
