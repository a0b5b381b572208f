/* Shape from shading: the heights of a matte object of one colour, from one picture of it under a
 * distant light. */
#pragma once

#include "base/error.h"
#include "vision/shading/shading_scene.h"

typedef enum { COLOURS_AUTO, COLOURS_ONE, COLOURS_SEVERAL } ShadingColours;

typedef struct {
    bool light_given;
    Vec3 light;          /* towards the light, Y up, of any length, with z > 0 */
    double ground_share; /* of white: what is darker and joins the picture's edge is ground */
    ShadingColours colours;
    bool split_creases;
    double texture; /* see shading_pillow.h */
} ShadingOptions;

typedef enum {
    SHADING_MARCHED, /* the picture keeps Lambert's law, and the heights solve it */
    SHADING_BENT,    /* a rounded body explains the picture well, and shading corrected it */
    SHADING_GUESSED, /* one of those, but the picture does not bear it out */
    SHADING_PILLOW   /* the light played no part */
} ShadingMethod;

typedef enum { LIGHT_GIVEN, LIGHT_ESTIMATED, LIGHT_ASSUMED } LightSource;

typedef struct {
    Grid heights; /* in pixels above the ground */
    Vec3 light;   /* unit */
    LightSource light_source;
    ShadingMethod method;
} Shading;

/* `picture` is in linear light, from 0 to 1. */
bool shading_recover(const Grid *picture, const ShadingOptions *options, Shading *shading,
                     Error *error);
