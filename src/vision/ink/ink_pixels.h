/* Judges each pixel of an even picture by itself and its near neighbours. */
#pragma once

#include "vision/ink/ink.h"

/* Ink that is dark enough to keep the whole of its mark. */
enum { MASK_BOLD = 1 };

/* Sets every pixel of `mask`, which has the picture's size, to paper, ink or bold ink. */
void ink_pixels_mark(const Image *even, InkOptions options, Image *mask);
