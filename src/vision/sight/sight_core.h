/* The insides of a photo's sight, for the files of this room. */
#pragma once

#include "geometry/grid/grid.h"
#include "vision/raster/tone.h"
#include "vision/sight/photo_sight.h"

typedef struct {
    Sight sight;
    Image photo, empty;
    Tone tone;
    CameraModel model;
    Drift camera_drift, netting_drift;
    Box area;                /* outside it nothing is judged */
    double under_mm, top_mm; /* heights of the leather's two faces */
    double mm_per_px;
    double wire_mm; /* 0 when no netting shows */
    int block_px;
    double blocks_per_px;
    Grid level, empty_level; /* the open table's light in each block of the two photos */
} PhotoSight;

/* One look at the photo, on a line that runs with the tool. Lights are shares of the open table's.
 */
typedef struct {
    Vec2 pixel;
    Vec2 inward; /* a unit step in pixels towards the tool's centre; zero on the centre line */
    float light;
    float expected; /* from the empty table: low on a wire, and 0 where nothing is known */
} LaneSample;

typedef struct {
    ARRAY(LaneSample) samples;
    double spacing_mm;
    bool is_centre;
} Lane;

/* sight_light.c */
void sight_measure_levels(PhotoSight *sight);
bool sight_shows_netting(const PhotoSight *sight);
/* For samples that have their pixels. The first expects open table, and the second corrects that
 * from the empty table's photo. */
void sight_read_lights(const PhotoSight *sight, LaneSample *samples, size_t count);
void sight_read_expected(const PhotoSight *sight, LaneSample *samples, size_t count);
LaneSample sight_sample(const PhotoSight *sight, Vec2 pixel);
/* Over the square that reaches `half_px` from a pixel. */
float sight_mean_light(const PhotoSight *sight, Vec2 pixel, int half_px);
float sight_most_light(const PhotoSight *sight, Vec2 pixel, int half_px);
float sight_least_expected(const PhotoSight *sight, Vec2 pixel, int half_px);
bool sight_is_clipped(const PhotoSight *sight, Vec2 pixel);

/* sight_judge.c: reads a lane whose samples have their pixels. Returns the first at which
 * something hides the table, or null. */
const LaneSample *sight_find_hidden(const PhotoSight *sight, Lane *lane);
