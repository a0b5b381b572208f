/* The laser's program for a layout. The beam runs half a kerf outside each part, so an edge that
 * two parts share is one cut, and so are edges that lie end to end. */
#pragma once

#include "geometry/layout.h"
#include "geometry/toolpath.h"
#include "settings/settings.h"

/* It starts and ends at the machine's home with the beam off. */
Toolpath cut_path(const Layout *layout, const Settings *settings);
