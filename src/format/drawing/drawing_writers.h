/* The writers behind drawing_write(), and what they share. */
#pragma once

#include "format/drawing/drawing.h"

/* About, as a share of a label's height. */
#define DRAWING_LETTER_WIDTH 0.85

void drawing_write_svg(const Drawing *drawing, Text *svg);
void drawing_write_dxf(const Drawing *drawing, Text *dxf);
bool drawing_write_png(const Drawing *drawing, Bytes *png, Error *error);

/* How many lines and arcs the figure has, and one of them as a step with its start. */
size_t drawing_side_count(const DrawingFigure *figure);
Step drawing_side(const Drawing *drawing, const DrawingFigure *figure, size_t side, Vec3 *from);
/* The bounds with a margin; never empty. */
Box drawing_page(const Drawing *drawing);
