/* Which part of the table the preview shows. */
#pragma once

#include "station/protocol/scene.h"

/* Zeroed, it shows all of `whole`, whatever that is at the time. */
typedef struct {
    double level; /* two levels double the scale */
    double x_mm, y_mm;
} Viewport;

SceneBox viewport_box(const Viewport *viewport, SceneBox whole);
double viewport_magnification(const Viewport *viewport);
void viewport_zoom(Viewport *viewport, SceneBox whole, int levels);
/* By steps of a sixth of what is shown; the centre stays within `whole`. */
void viewport_pan(Viewport *viewport, SceneBox whole, int right, int up);
/* As close as still shows all of `part`. */
void viewport_fit(Viewport *viewport, SceneBox whole, SceneBox part);
