/* Shapes and paths on named layers, in machine millimetres, written as SVG, DXF or PNG.
 * Start from `Drawing drawing = {0}`, open a layer, and add to it. */
#pragma once

#include <stdint.h>

#include "base/text.h"
#include "geometry/toolpath.h"

typedef struct {
    const char *name; /* borrowed; users' text is safe */
    uint32_t rgb;     /* 0xRRGGBB */
    double width_mm;  /* of its lines; 0 for a hairline */
    bool filled;      /* closed figures are filled, even-odd across the layer */
} DrawingStyle;

typedef struct {
    Vec3 at;
    double bulge; /* of the arc to the next vertex: tan(sweep / 4), anticlockwise; 0 for a line */
} DrawingVertex;

/* In DXF: one vertex is a POINT, two that are open and straight a LINE, two half circles a CIRCLE,
 * and the rest a POLYLINE, in 3D if its Z varies. */
typedef struct {
    size_t layer;
    size_t first, count; /* in Drawing.vertices */
    bool closed;
} DrawingFigure;

typedef struct {
    size_t layer;
    Vec2 at; /* its middle */
    double height_mm;
    char words[64];
} DrawingLabel;

typedef struct {
    const char *title; /* borrowed users' text, or null */
    ARRAY(DrawingStyle) layers;
    ARRAY(DrawingFigure) figures;
    ARRAY(DrawingVertex) vertices;
    ARRAY(DrawingLabel) labels; /* a PNG shows only their digits */
} Drawing;

/* What is added next goes on this layer. Later layers lie on top. */
void drawing_layer(Drawing *drawing, DrawingStyle style);
void drawing_add_line(Drawing *drawing, const Points *points, bool closed);
void drawing_add_line_3d(Drawing *drawing, const Vec3 *points, size_t count, bool closed);
void drawing_add_circle(Drawing *drawing, Vec2 centre, double radius_mm);
void drawing_add_patches(Drawing *drawing, const Patches *patches);
/* Each unbroken run of the working moves, or of the others, with its arcs kept. */
void drawing_add_moves(Drawing *drawing, const Toolpath *path, bool working);
void drawing_add_label(Drawing *drawing, Vec2 at, double height_mm, const char *words);

/* `format` is "svg", "dxf" or "png". In an SVG, one unit is a millimetre and y is minus Y. */
bool drawing_write(const Drawing *drawing, const char *format, Bytes *file, Error *error);
void drawing_free(Drawing *drawing);
