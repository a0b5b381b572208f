/* The colour of a page's ruled lines: how much contrast they have in red, green and blue. */
#pragma once

#include "vision/ink/even_drawing.h"

/* `mixed` is the darkest of the even `channels`, and `chosen` its levels. Raises the bold level of
 * each channel to just above the ruling. False when the page has none. */
bool ruling_measure(const Image *mixed, InkLevels chosen, const Image channels[EVEN_COLOURS],
                    InkLevels levels[EVEN_COLOURS]);
