/* Where the light of a shaded picture comes from, judged by the object's rim. */
#pragma once

#include "vision/shading/shading_scene.h"

/* A unit vector towards the light. False, giving frontal light, when too little of the rim shows
 * against a dark ground. */
bool shading_estimate_light(const ShadingScene *scene, Vec3 *light);

/* The light that best explains the picture if the object is as round as its outline suggests. It
 * does not need a sharp rim, which few real photos have. False when no likely light does. */
bool shading_fit_light(const ShadingScene *scene, Vec3 *light);
