/* Shape from shading: the heights of a matte object of one colour, from one picture of it under a
 * distant light. */
#pragma once

#include "base/error.h"
#include "vision/shading/shading_scene.h"

typedef struct {
    bool light_given;
    Vec3 light;          /* towards the light, Y up, of any length, with z > 0 */
    double ground_share; /* of white: what is darker and joins the picture's edge is ground */
    ShadingColours colours;
    bool split_creases;
    double texture; /* with several colours: see shading_pillow.h */
} ShadingOptions;

/* Shading that puts more than this share of the object on the ground has misread it. With
 * COLOURS_AUTO the pillow is then used. */
#define SHADING_MOST_SUNK_SHARE 0.1

typedef enum { LIGHT_GIVEN, LIGHT_ESTIMATED, LIGHT_ASSUMED } LightSource;

typedef struct {
    Grid heights; /* in pixels above the ground */
    Vec3 light;   /* unit */
    LightSource light_source;
    double sunk_share;    /* of the object, that came out no higher than the ground */
    bool several_colours; /* the heights are then a pillow, and the light played no part */
} Shading;

/* `picture` is in linear light, from 0 to 1. */
bool shading_recover(const Grid *picture, const ShadingOptions *options, Shading *shading,
                     Error *error);
