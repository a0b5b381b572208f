/* Reads an SVG file. Nothing outside the file is ever opened. */
#pragma once

#include "format/pattern/sketch.h"

/* Uses up `file`'s contents. A fault is left in the sketch. */
void svg_read(Bytes *file, Sketch *sketch);
