/* Photographs known lines, and measures strokes against them. */
#pragma once

#include "vision/drawing/pen_drawing.h"

typedef struct {
    double p95_mm, worst_mm; /* from the strokes to the true lines */
    double missed_mm;        /* the furthest that a true line lies from any stroke */
    double length_ratio;
} TraceScore;

TraceScore trace_score(const Strokes *strokes, const Polylines *truth);

/* A camera 450 mm from the middle of `area`, looking down at it from `elevation_deg`. */
CameraModel trace_camera(int width_px, Box area, double elevation_deg);
/* Free its photo. */
FlatPhoto trace_view(const Polylines *lines, double pen_mm, CameraModel model, Box area,
                     uint64_t seed);
