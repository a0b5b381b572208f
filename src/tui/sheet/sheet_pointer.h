/* Where the operator points on a sheet, and how that is drawn. */
#pragma once

#include "geometry/vector.h"
#include "tui/draw/viewport.h"
#include "tui/screen.h"

typedef struct {
    int64_t sheet_id; /* that the rest was set for */
    Vec2 at;
    int width_mm;
    bool turns_grain;
    int grain_deg;
    bool shows_photo;
    Viewport viewport;
    double cell_mm; /* these two are of the last drawing */
    SceneBox visible;
} SheetPointer;

/* What the viewport shows when it is not zoomed. */
SceneBox sheet_pointer_whole(const Scene *scene);
void sheet_pointer_draw(const Screen *screen, SheetPointer *pointer, Rect area);
