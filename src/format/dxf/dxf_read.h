/* Reads an ASCII DXF file of any version. */
#pragma once

#include "format/pattern/sketch.h"

/* Uses up `file`'s contents. A fault is left in the sketch. */
void dxf_read(Bytes *file, Sketch *sketch);
