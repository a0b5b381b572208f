/* A sheet's scars and grain, over its scene. */
#pragma once

#include "tui/draw/canvas.h"

void sheet_marks_draw(Canvas *canvas, const Scene *scene);
void sheet_marks_draw_legend(Rect *line, const Scene *scene);
