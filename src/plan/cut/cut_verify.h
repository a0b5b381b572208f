/* Re-measures a layout and its program on exact circles and rectangles, trusting nothing that the
 * nesting worked out. */
#pragma once

#include "geometry/layout.h"
#include "geometry/toolpath.h"
#include "settings/settings.h"

/* Every part lies on the sheet, a margin from its edges and a kerf from every other part, and no
 * kind is past its share or its count. */
bool cut_verify_layout(const Layout *layout, const Patches *sheet, const Settings *settings,
                       Error *error);

/* For a path that has passed verify_toolpath(): it travels with the beam off. The beam goes exactly
 * once round each part, half a kerf outside it, and comes no nearer to any. */
bool cut_verify_path(const Toolpath *path, const Layout *layout, const Settings *settings,
                     Error *error);
