/* One row of the library, in words and as a drawing. */
#pragma once

#include "tui/screen.h"

void part_draw(const Screen *screen, const PartRow *row, Rect area);
