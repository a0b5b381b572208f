/* What the demo's operator lays on the table for dyeing. The same number gives the same load. */
#pragma once

#include "sim/table.h"

/* With no part taught, one piece of each sample part. Once the library knows some of them, pieces
 * of those alone, anywhere and at any angle, beside a spare magnet. Loads 1, 5, 9... still bring
 * one of each, so that more can be taught; from load 5 on, one of those has a nick, and one
 * reflects a lamp. */
Image sample_load_photo(const SimTable *table, const Settings *settings, unsigned load);
