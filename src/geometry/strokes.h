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
/* Lengthens or trims one end of an open stroke, by up to `reach`, so that it stops on `other`. */
void stroke_end_on(Stroke *stroke, bool last_end, const Stroke *other, double reach);
/* Adds a copy of every ring. */
void strokes_add_patches(Strokes *strokes, const Patches *patches);
void strokes_free(Strokes *strokes);
