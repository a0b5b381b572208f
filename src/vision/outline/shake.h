/* How the picture has shifted since the empty table was photographed. A slight shake is measured so
 * that it can be taken out; a real bump has spoilt the calibration. */
#pragma once

#include "vision/outline/table_photo.h"

/* A small shift, turn and change of scale. Zeroed, it is none. */
typedef struct {
    Vec2 centre_px, shift_px;
    double turn, growth;
} Drift;

/* From a pixel of the photo to where the same thing lay in the empty table's. */
static inline Vec2 drift_at(const Drift *drift, Vec2 pixel)
{
    Vec2 arm = vec2_sub(pixel, drift->centre_px);
    return vec2_step(vec2_step(drift->shift_px, arm, drift->growth), vec2_left(arm), drift->turn);
}

typedef enum { SHAKE_UNKNOWN, SHAKE_SLIGHT, SHAKE_BUMP, SHAKE_UNLIKE } ShakeVerdict;

typedef struct {
    ShakeVerdict verdict; /* unknown when the table has neither netting nor a frame to go by */
    Drift camera;
    Drift netting;     /* differs from the camera's when the netting has slid */
    double camera_mm;  /* the greatest shift on the table; of a bump, a typical one */
    double netting_px; /* likewise */
    bool refocused;    /* the wires are much softer or sharper than they were */
} Shake;

Shake shake_measure(const TableView *view);
