/* The SVG elements that are lines and curves, and the boxes that they are measured in. */
#pragma once

#include "format/svg/svg_tree.h"

typedef struct {
    Sketch *sketch;
    double px_mm;  /* for lengths that have a real unit */
    Vec2 viewport; /* for percentages */
} SvgMeasure;

void svg_fail_attribute(Sketch *sketch, const SvgElement *element, const char *name,
                        const char *value);
/* An attribute that is a length, in user units. */
double svg_size(const SvgMeasure *measure, const SvgElement *element, const char *name,
                double fallback);
/* False when the element has none. */
bool svg_view_box(Sketch *sketch, const SvgElement *element, Box *box);
/* Fits the view box into a viewport of that size, as its preserveAspectRatio asks. */
Affine svg_fit_view(const SvgElement *element, Box view, Vec2 size);
/* Draws the element, if it is a path or a basic shape. */
void svg_draw_shape(const SvgMeasure *measure, const SvgElement *element, bool filled);
