/* Takes films of ink out of the mask: stains and drops, on the open table and under edges. Only
 * what the netting shows through is a film, so pale leather never is. */
#pragma once

#include "vision/outline/table_pattern.h"

/* The mask holds shares of the light, and is not yet settled. Returns how many films there were. */
size_t outline_wipe_stains(const TablePattern *pattern, Image *mask);
