/* Lines for a tool to follow without lifting: open, closed, or a single dot. */
#pragma once

#include "geometry/shape.h"

typedef struct {
    Points points; /* never empty; a closed stroke does not repeat its first */
    bool closed;
} Stroke;

typedef ARRAY(Stroke) Strokes;

double stroke_length(const Stroke *stroke);
/* Where the tool lifts. */
Vec2 stroke_end(const Stroke *stroke);
/* Adds a copy of every ring. */
void strokes_add_patches(Strokes *strokes, const Patches *patches);
void strokes_free(Strokes *strokes);
