/* Heights for the lobes that other lobes surround. */
#pragma once

#include "vision/shading/shading_scene.h"

/* `summits` holds each summit's height as climbed from the rim, and -INFINITY elsewhere. That is
 * too high for a lobe that can be reached only over another one, so each such lobe is lowered until
 * it meets its neighbours along their creases. */
void shading_seat_inner_lobes(const ShadingScene *scene, Vec3 light, Grid *summits);
