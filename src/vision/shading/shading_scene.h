/* A shaded picture made ready for recovering heights: the object told from its dark ground, its
 * brightness as a share of white, and the rim where the two meet. */
#pragma once

#include "base/array.h"
#include "geometry/grid/grid.h"
#include "geometry/vector.h"

#include <stdbool.h>

/* How far inside the rim its second sample of brightness is taken. */
enum { SHADING_RIM_DEPTH_PX = 5 };

typedef struct {
    int x, y;
    Vec2 outward; /* unit */
    float brightness, brightness_inside;
    bool at_frame; /* the picture ends here, not the object */
    bool in_notch; /* between two lobes, where `outward` belongs to neither */
    bool grounded; /* it stands on the ground, and is not a shadow's edge; set with the light */
} RimPixel;

typedef struct {
    Grid brightness; /* 0 to 1 on the object, -1 on the ground; a pixel wider on each side */
    Grid smoothed;   /* the same without its noise; 0 on the ground, and not capped at 1 */
    ARRAY(RimPixel) rim;
    bool summits_dim; /* many bright spots are too dim to face the light: paint, gloss or folds */
} ShadingScene;

/* `picture` is in linear light. The ground is what is darker than `ground_share` of white and
 * joins the picture's edge; NAN judges the share from that edge. False, with nothing to free, if
 * the picture is black. */
bool shading_scene_create(const Grid *picture, double ground_share, ShadingScene *scene);
void shading_scene_free(ShadingScene *scene);
/* The scene's brightness alone. */
bool shading_find_object(const Grid *picture, double ground_share, Grid *brightness);

/* Whether this pixel of the scene is the brightest of a lobe, and so taken to face the light. */
bool shading_is_summit(const ShadingScene *scene, int x, int y);
