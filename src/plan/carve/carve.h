/* Plans the milling of a height map out of a block: roughing in layers, then a finishing pass.
 * The block's top is level with the map's highest point. The spindle runs throughout, and rapid
 * moves stay above the block, except straight up. */
#pragma once

#include "geometry/toolpath.h"
#include "plan/carve/cutter.h"

typedef enum { ROUGH_NONE, ROUGH_LINES, ROUGH_CONTOURS } Roughing;

typedef struct {
    Cutter cutter;
    Roughing roughing;
    bool finish;
    double step_down_mm, rough_step_over_mm, allowance_mm;
    double step_over_mm;
    double tolerance_mm; /* of the polygon that stands for a finishing line */
    double unit_mm;      /* to which the program's coordinates will be rounded */
    double ramp_rad;     /* the slope on which the cutter enters; a right angle is straight down */
    double safe_height_mm;
    double feed_mm_s, plunge_mm_s, spin_up_s;
    Vec3 origin; /* the machine's position of the map's first node, at height 0 */
} CarveOptions;

/* Step.edge counts the layers from the top; the finishing pass comes last. */
bool carve_plan(const HeightMap *map, const CarveOptions *options, Toolpath *path, Error *error);

/* Measures every move against the map afresh: no cut deeper than CARVE_MOST_GOUGE_MM below a node,
 * no cut without the spindle or sinking faster than a plunge, and no rapid move below the block's
 * top but straight up. */
bool carve_verify(const HeightMap *map, const CarveOptions *options, const Toolpath *path,
                  Error *error);

#define CARVE_MOST_GOUGE_MM 0.01
