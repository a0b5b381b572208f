/* Photographs that a camera would take, for the demo and the tests.
 *
 * Shapes in millimetres are painted, through a camera model, onto a canvas of linear light with
 * exact area coverage. Developing it adds the lens's blur, noise and the camera's tone curve. */
#pragma once

#include <stdint.h>

#include "base/image.h"
#include "geometry/camera/camera_model.h"
#include "geometry/shape.h"

typedef struct {
    CameraModel model;
    double blur_px;        /* Gaussian sigma */
    double corner_blur_px; /* the same in the picture's corners; 0 when they are as sharp */
    double glare;          /* share of the light that the lens spreads over the whole picture */
    double vignette;       /* share of the light lost in the corners */
    double exposure;       /* multiplies all light */
    double full_well;      /* electrons at white, which sets the noise; 0 for none */
    double contrast;       /* a picture style's S-curve, 0 to 1 */
    double sharpen;        /* a picture style's unsharp mask, 0 to 1 */
    uint64_t seed;
} SimCamera;

typedef struct {
    int width, height;
    float *light; /* linear; 1 is white */
} SimCanvas;

/* A good camera on a neutral picture style. Change its fields freely. */
SimCamera sim_camera(CameraModel model);

SimCanvas sim_canvas_create(const CameraModel *model, double light);
void sim_canvas_free(SimCanvas *canvas);

/* A flat slab of material. Behind it, light becomes light * transmission + glow. */
typedef struct {
    double z_mm; /* of the underside */
    double thickness_mm;
    double transmission;
    double glow;
    double grain;           /* how much the glow varies within a few pixels, as a share of it */
    double wall_glow;       /* added where the lens sees a cut edge */
    double wall_unevenness; /* how much that varies along an edge, as a share of it */
} Slab;

/* Rings may run either way round. Where patches overlap they count once. */
void sim_canvas_paint(SimCanvas *canvas, const CameraModel *model, const Patches *patches,
                      Slab slab);

/* The sRGB picture. The canvas is unchanged. */
Image sim_canvas_develop(const SimCanvas *canvas, const SimCamera *camera);
