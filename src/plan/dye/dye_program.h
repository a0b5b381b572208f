/* Strings strokes together into a program: their order, the travel between them, the crossings into
 * holes, and the lift, the spin and the valve. */
#pragma once

#include "geometry/toolpath.h"
#include "plan/dye/dye_strokes.h"

typedef ARRAY(const DyeStroke *) DyeStrokeList;

/* Adds the steps to a path that starts in the tank. `holes_entered` receives a count. */
bool dye_program(const DyeSite *site, const DyeStrokeList *strokes, bool dry_run, Toolpath *path,
                 int *holes_entered, Error *error);
