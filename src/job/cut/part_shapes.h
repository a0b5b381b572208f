/* The shapes that one [part.NAME] section names. */
#pragma once

#include "format/pattern/pattern.h"
#include "job/cut/part_order.h"

/* The last drawing that was read: many sections may each pick one part of it. Start from zero. */
typedef struct {
    const char *path;
    Parts parts;
    PatternNotes notes;
} OpenDrawing;

/* At least one, each about its own middle. One alone has the section's name. */
bool section_shapes(const Settings *settings, int section, OpenDrawing *drawing, Parts *shapes,
                    OrderWarnings *warnings, Error *error);
