/* Where the light of a shaded picture comes from, judged by the object's rim. */
#pragma once

#include "vision/shading/shading_scene.h"

/* A unit vector towards the light. False, giving frontal light, when too little of the rim shows
 * against a dark ground. */
bool shading_estimate_light(const ShadingScene *scene, Vec3 *light);
