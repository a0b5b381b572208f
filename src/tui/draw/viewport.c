/* See viewport.h. */
#include "tui/draw/viewport.h"

#include "geometry/vector.h"

#include <math.h>

enum { CLOSEST_LEVEL = 14, PAN_STEPS = 6 };

double viewport_magnification(const Viewport *viewport)
{
    return exp2(viewport->level / 2.0);
}

SceneBox viewport_box(const Viewport *viewport, SceneBox whole)
{
    if (viewport->level == 0)
        return whole;
    double half_width = (whole.max_x_mm - whole.min_x_mm) / 2 / viewport_magnification(viewport);
    double half_height = (whole.max_y_mm - whole.min_y_mm) / 2 / viewport_magnification(viewport);
    return (SceneBox){viewport->x_mm - half_width, viewport->y_mm - half_height,
                      viewport->x_mm + half_width, viewport->y_mm + half_height};
}

static void centre_on(Viewport *viewport, SceneBox box)
{
    viewport->x_mm = (box.min_x_mm + box.max_x_mm) / 2;
    viewport->y_mm = (box.min_y_mm + box.max_y_mm) / 2;
}

void viewport_zoom(Viewport *viewport, SceneBox whole, int levels)
{
    if (viewport->level == 0)
        centre_on(viewport, whole);
    viewport->level = clamp(round(viewport->level) + levels, 0, CLOSEST_LEVEL);
}

void viewport_pan(Viewport *viewport, SceneBox whole, int right, int up)
{
    SceneBox box = viewport_box(viewport, whole);
    double x_mm = viewport->x_mm + right * (box.max_x_mm - box.min_x_mm) / PAN_STEPS;
    double y_mm = viewport->y_mm + up * (box.max_y_mm - box.min_y_mm) / PAN_STEPS;
    viewport->x_mm = fmin(fmax(x_mm, whole.min_x_mm), whole.max_x_mm);
    viewport->y_mm = fmin(fmax(y_mm, whole.min_y_mm), whole.max_y_mm);
}

void viewport_fit(Viewport *viewport, SceneBox whole, SceneBox part)
{
    double across = (whole.max_x_mm - whole.min_x_mm) / (part.max_x_mm - part.min_x_mm);
    double along = (whole.max_y_mm - whole.min_y_mm) / (part.max_y_mm - part.min_y_mm);
    viewport->level = clamp(2 * log2(fmin(across, along)), 0, CLOSEST_LEVEL);
    centre_on(viewport, part);
}
