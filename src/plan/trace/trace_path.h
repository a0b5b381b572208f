/* The program that copies a drawing's strokes, and its verifier. */
#pragma once

#include "geometry/strokes.h"
#include "geometry/toolpath.h"
#include "settings/settings.h"

/* Puts the strokes in their order, and follows them within `tolerance_mm` with the trace settings'
 * tool. It starts and ends at the machine's home with the tool off. Stroke i is edge i + 1. */
Toolpath trace_path(Strokes *strokes, const Settings *settings, double tolerance_mm);

/* The path works along all of each stroke and nowhere else, and has
 * the tool off whenever it travels. */
bool trace_verify(const Toolpath *path, const Strokes *strokes, const Settings *settings,
                  double tolerance_mm, Error *error);
