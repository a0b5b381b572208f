/* The setting relief.light: "x y z [brightness]" for each lamp, with a vertical bar between. */
#pragma once

#include "base/text.h"
#include "vision/lamps/lamps.h"

/* An empty text gives no lamps. */
bool relief_lamps_read(const char *text, Lamps *lamps, Error *error);
/* Adds a text that fits in the setting. */
void relief_lamps_write(const Lamps *lamps, Text *text);
