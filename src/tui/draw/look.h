/* Which glyphs and colours this terminal gets. */
#pragma once

#include "settings/settings.h"

/* Call once ncurses has started. */
void look_start(const Settings *settings);
