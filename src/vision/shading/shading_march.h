/* Exact shape from shading, for a picture that keeps Lambert's law closely. */
#pragma once

#include "vision/shading/shading_scene.h"

/* Heights in pixels, on the scene's grid. False, with nothing to free, when the surface does not
 * come down on the object's rim: the picture or the light is then not as the law says. */
bool shading_march(ShadingScene *scene, Vec3 light, bool split_creases, Grid *heights);
