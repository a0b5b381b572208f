#include "vision/raster/flat_photo.h"

enum { BORDER_STEPS = 16 }; /* on each side, which the lens bends */

/* As a share of the picture: the lens's model still holds this far outside it. */
static const double BEYOND = 0.02;

double flat_photo_mm_per_pixel(const FlatPhoto *view)
{
    Vec2 pixel =
        pixel_from_table(&view->model, vec2_mix(view->area.min, view->area.max, 0.5), view->z_mm);
    pixel = vec2(clamp(pixel.x, 0, view->model.width_px), clamp(pixel.y, 0, view->model.height_px));
    return camera_model_mm_per_pixel(&view->model, pixel);
}

/* What the photo shows of the area, and a little more. Far outside the picture the lens's model
 * folds back on itself, so no point from there may be projected. */
static Box seen_area(const FlatPhoto *view)
{
    Box seen = box_empty();
    for (int i = 0; i < 9; i++) {
        int row = i / 3;
        Vec2 pixel = vec2((i % 3 * (0.5 + BEYOND) - BEYOND) * view->model.width_px,
                          (row * (0.5 + BEYOND) - BEYOND) * view->model.height_px);
        seen = box_including(seen, table_from_pixel(&view->model, pixel, view->z_mm));
    }
    return (Box){{fmax(seen.min.x, view->area.min.x), fmax(seen.min.y, view->area.min.y)},
                 {fmin(seen.max.x, view->area.max.x), fmin(seen.max.y, view->area.max.y)}};
}

Points flat_photo_border(const FlatPhoto *view, double inset_px)
{
    Box box = box_grown(seen_area(view), -inset_px * flat_photo_mm_per_pixel(view));
    const Vec2 corners[] = {box.min, {box.max.x, box.min.y}, box.max, {box.min.x, box.max.y}};
    Points ring = {0};
    for (int side = 0; side < 4; side++) {
        for (int i = 0; i < BORDER_STEPS; i++) {
            Vec2 at = vec2_mix(corners[side], corners[(side + 1) % 4], (double)i / BORDER_STEPS);
            ARRAY_PUSH(&ring, pixel_from_table(&view->model, at, view->z_mm));
        }
    }
    if (box.min.x >= box.max.x || box.min.y >= box.max.y)
        ring.count = 1; /* encloses nothing */
    return ring;
}

void flat_photo_map(const FlatPhoto *view, Points *points)
{
    for (size_t i = 0; i < points->count; i++)
        points->items[i] = table_from_pixel(&view->model, points->items[i], view->z_mm);
}

void flat_photo_map_patches(const FlatPhoto *view, Patches *patches)
{
    for (size_t p = 0; p < patches->count; p++) {
        flat_photo_map(view, &patches->items[p].outer);
        for (size_t h = 0; h < patches->items[p].holes.count; h++)
            flat_photo_map(view, &patches->items[p].holes.items[h]);
        patch_orient(&patches->items[p]);
    }
}
